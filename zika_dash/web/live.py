"""The routes that a model page asks: for each redraw, to read a file, and for each export."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from flask import Blueprint, Response, request
from pydantic import Base64Bytes, BaseModel, Field

from zika_dash.compute.traffic import AbandonedError, Care, LaterError, Work
from zika_dash.errors import InputError
from zika_dash.web import exports
from zika_dash.web.attending import Attended
from zika_dash.web.charts.card import Json
from zika_dash.web.redraw import link_notice, redraw, refusal, to_json
from zika_dash.web.scene import Scene
from zika_dash.web.site import Site, asked_language, speak
from zika_dash.web.upload import Upload, read_upload
from zika_dash.words import _


class About(BaseModel):
    query: str = Field(max_length=20_000)
    upload: Upload | None = None


class Ask(About):
    care: Care = Care.DRAFT
    opening: bool = False  # a link is being opened, so use whatever is sound in it
    have: dict[str, str] = {}  # the stamps of what the page already shows


class Order(About):
    what: exports.Kind
    chart: str = ""
    fitted: str = Field(default="", max_length=20_000)  # the link at which a fit was last shown
    address: str = Field(default="", max_length=2000, pattern=r"^$|^https?://")


class File(BaseModel):
    name: str
    content: Base64Bytes
    answers: dict[str, str] = Field(default={}, max_length=100)


def routes(site: Site) -> Blueprint:
    blueprint = Blueprint("live", __name__)

    @blueprint.post("/_live/<model>")
    def live(model: str) -> Response:
        ask = Ask.model_validate_json(request.get_data())
        speak(asked_language(ask.query))
        state, problems = site.read(model, ask.query)
        if problems and not ask.opening:
            return _json(refusal(state, problems))

        def answer(work: Work) -> Json:
            try:
                drawn = redraw(Scene(state, site.store, work, ask.upload), ask.have)
            except InputError as error:
                return refusal(state, [error])
            return drawn | ({"notice": link_notice(problems)} if ask.opening else {})

        if ask.care is Care.FULL:
            return _with_progress(Attended(site.traffic, answer))
        with site.traffic.admit(Care.DRAFT) as work:
            return _json(answer(work))

    @blueprint.post("/_export/<model>")
    def export(model: str) -> Response:
        order = Order.model_validate_json(request.get_data())
        speak(asked_language(order.query))
        state, problems = site.read(model, order.query)
        if problems:
            raise problems[0]

        def make(work: Work) -> Json:
            scene = Scene(state, site.store, whole(work), order.upload)
            fitted = scene.at(site.read(model, order.fitted)[0])
            return exports.make(scene, order.what, order.chart, order.address, fitted)

        return _json(Attended(site.traffic, make).result())

    @blueprint.post("/_cases")
    def cases() -> Response:
        file = File.model_validate_json(request.get_data())

        def read(work: Work) -> Upload:
            whole(work)
            return read_upload(file.name, file.content, file.answers)

        return _json(Attended(site.traffic, read).result().model_dump())

    @blueprint.post("/_scenario")
    def scenario() -> Response:
        file = File.model_validate_json(request.get_data())
        return _json(exports.open_scenario(site.models, file.content))

    return blueprint


def whole(work: Work) -> Work:
    """For results that are kept, which should not depend on how busy the server was."""
    if work.care is Care.DRAFT:
        raise LaterError(_("The server is busy; try again in a moment."))
    work.share = 1
    return work


def _json(content: object) -> Response:
    return Response(to_json(content), mimetype="application/json")


def _with_progress(job: Attended[Json]) -> Response:
    """A quick answer is plain JSON. A slow one follows lines that each give the share done."""
    beats = job.beats()
    if (first := next(beats, None)) is None:
        return _json(job.result())

    def lines() -> Iterator[bytes]:
        try:
            with suppress(AbandonedError):
                for progress in chain([first], beats):
                    yield b"%.2f\n" % progress
                yield to_json(job.result())
        finally:
            beats.close()

    return Response(lines(), mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})
