"""Drafts that everyone on one link shares. None of them rests on an upload."""

import gzip
import hashlib
import time
from collections.abc import Mapping

import orjson
from flask import Response, request

from zika_dash.compute.scheduler import Priority
from zika_dash.compute.store import key_for
from zika_dash.errors import InputError
from zika_dash.web.pages.redraw import Drag, redraw, refusal, to_json
from zika_dash.web.server.services import Services
from zika_dash.web.state.context import PageContext
from zika_dash.words import language


def shared_draft(
    services: Services, model: str, query: str, have: Mapping[str, str], drag: Drag | None = None
) -> Response:
    """Less the parts whose stamps are in `have`. The timing says how much of the wait was ours."""
    began, served = time.perf_counter(), services.model(model)
    store = services.store.of(served)
    about = (model, served.digest, query, language.get(), drag and (drag.held, drag.seen))
    # What was drawn in a quiet moment will always do, and what was drawn for a crowd only then.
    kept = store.peek_bytes(key_for(about, False))
    if kept is None and services.scheduler.is_crowded:
        kept = store.peek_bytes(key_for(about, True))
    drawn = orjson.loads(kept or _draw(services, model, query, drag, about))
    for kind in filter(drawn.__contains__, ("parts", "charts")):
        drawn[kind] = {n: part for n, part in drawn[kind].items() if part["stamp"] != have.get(n)}
    response = Response(content := orjson.dumps(drawn), mimetype="application/json")
    if kept and request.accept_encodings["gzip"]:  # those who share a draft mostly share this too
        key = hashlib.sha256(content).hexdigest()
        response.set_data(store.fetch_bytes(key, lambda: (gzip.compress(content, 4), True)))
        response.content_encoding = "gzip"
    response.headers["Server-Timing"] = f"draft;dur={1000 * (time.perf_counter() - began):.1f}"
    return response


def _draw(services: Services, model: str, query: str, drag: Drag | None, about: object) -> bytes:
    state, problems = services.read(model, query)
    if problems:
        return to_json(refusal(state, problems))
    with services.scheduler.admit(Priority.DRAFT) as job:

        def compute() -> tuple[bytes, bool]:
            try:
                drawn = redraw(PageContext(state, services.store, job), {}, drag)
            except InputError as error:
                return to_json(refusal(state, [error])), False
            return to_json(drawn), not job.postponed

        return services.store.of(state.model).fetch_bytes(key_for(about, job.share < 1), compute)
