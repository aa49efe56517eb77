"""A read-only API for scripts. It takes a link's own parameters, and refuses any that is wrong."""

import io
from collections.abc import Callable

import numpy as np
from flask import Blueprint, Response, request

from zika_dash.analysis.course import full_run, observe
from zika_dash.analysis.quantities import defined
from zika_dash.compute.stochastic import FATE_PATHS
from zika_dash.compute.traffic import Work
from zika_dash.definition.model import INFECTED_PEOPLE, Definition
from zika_dash.engine.network import System
from zika_dash.files.tables import write_run
from zika_dash.web.attending import Attended
from zika_dash.web.live import whole
from zika_dash.web.redraw import to_json
from zika_dash.web.scene import Scene
from zika_dash.web.site import Site


def routes(site: Site) -> Blueprint:
    blueprint = Blueprint("api", __name__)

    def serve(model: str, make: Callable[[Scene], bytes], mimetype: str) -> Response:
        state, problems = site.read(model, request.query_string.decode(errors="replace"))
        if problems:
            raise problems[0]

        def task(work: Work) -> bytes:
            return make(Scene(state, site.store, whole(work)))

        return Response(Attended(site.traffic, task).result(), mimetype=mimetype)

    @blueprint.get("/api/v1/models")
    def models() -> Response:
        listed = [_describe(model) for model in site.models.values()]
        return Response(to_json(listed), mimetype="application/json")

    @blueprint.get("/api/v1/models/<model>/quantities")
    def quantities(model: str) -> Response:
        return serve(model, _quantities, "application/json")

    @blueprint.get("/api/v1/models/<model>/trajectory.csv")
    def trajectory(model: str) -> Response:
        return serve(model, _trajectory, "text/csv")

    @blueprint.get("/api/v1/models/<model>/extinction")
    def extinction(model: str) -> Response:
        most = min(FATE_PATHS, site.settings.max_paths)
        asked = "paths" in request.args
        return serve(
            model, lambda s: _extinction(s, s.state.paths if asked else most), "application/json"
        )

    return blueprint


def _describe(model: Definition) -> dict[str, object]:
    facts = {"default", "min", "max", "integer", "label", "unit"}
    return {
        "id": model.id,
        "title": model.file.title,
        "question": model.file.question,
        "parameters": {name: p.model_dump(include=facts) for name, p in model.parameters.items()},
        "compartments": list(model.compartments),
        "quantities": list(model.quantities),
    }


def _quantities(scene: Scene) -> bytes:
    return to_json({name: defined(scene.results[name]) for name in scene.model.quantities})


def _trajectory(scene: Scene) -> bytes:
    model, state, stream = scene.model, scene.state, io.StringIO()
    run = full_run(System.of(model, state.values, state.timed), state.days)
    series = {name: observe(model, run, name) for name in (*model.compartments, INFECTED_PEOPLE)}
    write_run(stream, np.arange(state.days + 1.0), series)
    return stream.getvalue().encode()


def _extinction(scene: Scene, paths: int) -> bytes:
    state = scene.state
    tally = scene.chance.fates(state.values, state.seed, paths)
    assert tally  # only a draft goes without
    facts = {n: getattr(tally, n) for n in ("estimate", "low", "high", "paths", "unfinished")}
    theory = None if state.timed else defined(scene.results["P0"])
    how = {"method": scene.chance.method(state.values), "seed": state.seed}
    return to_json({"theory": theory} | facts | how)
