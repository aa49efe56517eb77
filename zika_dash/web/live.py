"""The route that a model page asks for each redraw."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from flask import Blueprint, Response, abort, request
from pydantic import BaseModel, Field, ValidationError

from zika_dash.compute.deterministic import Deterministic
from zika_dash.compute.stochastic import Care, Stochastic
from zika_dash.compute.store import Store
from zika_dash.definition.model import Definition
from zika_dash.engine.simulation import Turn
from zika_dash.errors import InputError
from zika_dash.web import link
from zika_dash.web.charts.card import Json
from zika_dash.web.redraw import link_notice, redraw, refusal, to_json
from zika_dash.web.scene import Scene


class Ask(BaseModel):
    query: str = Field(max_length=20_000)
    care: Care = Care.DRAFT
    opening: bool = False  # a link is being opened, so use whatever is sound in it
    have: dict[str, str] = {}  # the stamps of what the page already shows


class _AbandonedError(Exception):
    """Nobody is waiting for this answer any more."""


def answer(store: Store, model: Definition, ask: Ask, turn: Turn) -> Json:
    state, problems = link.read(model, ask.query)
    if problems and not ask.opening:
        return refusal(state, problems)
    scene = Scene(state, Deterministic(store, model), Stochastic(store, model, ask.care, turn))
    try:
        drawn = redraw(scene, ask.have)
    except InputError as error:
        return refusal(state, [error])
    return drawn | ({"notice": link_notice(problems)} if ask.opening else {})


def routes(models: Mapping[str, Definition], store: Store) -> Blueprint:
    blueprint = Blueprint("live", __name__)

    @blueprint.post("/_live/<model>")
    def live(model: str) -> Response:
        if model not in models:
            abort(404)
        try:
            ask = Ask.model_validate_json(request.get_data())
            content = answer(store, models[model], ask, _while_connected())
        except ValidationError:
            abort(400)
        except _AbandonedError:
            return Response(status=204)
        return Response(to_json(content), mimetype="application/json")

    return blueprint


def _while_connected() -> Turn:
    gone: Callable[[], bool] = request.environ.get("waitress.client_disconnected", bool)

    @contextmanager
    def turn() -> Iterator[None]:
        if gone():
            raise _AbandonedError
        yield

    return turn
