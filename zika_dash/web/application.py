"""The Dash application: its pages, and the few routes beside them."""

import threading
from collections.abc import Mapping
from html import escape
from importlib.metadata import version
from importlib.resources import files
from typing import Any
from urllib.parse import unquote

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from flask import Flask, Response, request, send_file

from zika_dash.compute.store import Store
from zika_dash.compute.warming import warm_up
from zika_dash.definition.loading import catalogue
from zika_dash.definition.model import Definition
from zika_dash.resources import data_folder
from zika_dash.web import link, live
from zika_dash.web.pages import frame, papers
from zika_dash.web.pages import model as model_page
from zika_dash.words import YEAR, _

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="{root}assets/icon.svg">
{css}
</head>
<body>
<noscript>{noscript}</noscript>
{app_entry}
{config}{scripts}{renderer}
{charts}
</body>
</html>"""


class Dashboard(Dash):
    def __init__(self, models: Mapping[str, Definition]) -> None:
        server = Flask(__name__, static_folder=None)
        self.models = models
        self.store = Store(server)
        self.ready = threading.Event()
        super().__init__(
            __name__,
            server=server,  # type: ignore[arg-type]
            assets_folder=str(data_folder("assets")),
            assets_path_ignore=["scripts"],  # modules, which import each other
            update_title="",
            suppress_callback_exceptions=True,
        )
        # The page replaces the Location that asked for it, which leaves the history to our script.
        self.layout = html.Div([dcc.Location(id="address"), self._waiting()], id="page")
        self.callback(
            Output("page", "children"), Input("address", "pathname"), State("address", "search")
        )(self._page)
        server.register_blueprint(live.routes(models, self.store))
        server.add_url_rule("/healthz", "health", lambda: Response("OK", mimetype="text/plain"))
        server.add_url_rule("/_plotly/<_version>.js", "plotly", _plotly_js)
        server.after_request(self._mark_missing)

    def warm_up(self) -> None:
        warm_up(self.models.values())
        self.ready.set()

    def _waiting(self) -> Component:
        text = _("Loading. The very first start compiles the models, in under half a minute.")
        return html.P(text, className="waiting")

    def _page(self, path: str | None, query: str | None) -> list[Component]:
        name = unquote(path or "").strip("/")
        if name in self.models:
            state, _problems = link.read(self.models[name], query or "")
            body = model_page.page(state, compiling=not self.ready.is_set())
        elif name == frame.PAPERS:
            body = papers.page(self.models, self.store)
        else:
            body = frame.not_found(self.models, name) if name else frame.home(self.models)
        return [frame.header(self.models, name), body]

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        root = self.config.requests_pathname_prefix
        model = self.models.get(request.path.strip("/"))
        charts = (
            f'<script defer src="{root}_plotly/{version("plotly")}.js"></script>'
            f'<script type="module" src="{root}assets/scripts/main.mjs"></script>'
        )
        parts["title"] = escape(f"{_(model.file.title)} · Zika Dash" if model else "Zika Dash")
        noscript = _("Zika Dash needs JavaScript.")
        return _INDEX.format(**parts, root=root, noscript=noscript, charts=charts if model else "")

    def _mark_missing(self, response: Response) -> Response:
        """Dash answers every path with its page; one that does not exist should say 404."""
        catch_all = request.url_rule and request.url_rule.rule.endswith("/<path:path>")
        is_page = response.mimetype == "text/html" and response.status_code == 200
        if catch_all and is_page and request.path.strip("/") not in (*self.models, frame.PAPERS):
            response.status_code = 404
        return response


def wsgi() -> Flask:
    """The dashboard for a WSGI server, with its kernels ready."""
    dashboard = Dashboard(catalogue(None)[0])
    dashboard.warm_up()
    server: Flask = dashboard.server
    return server


def _plotly_js(_version: str) -> Response:
    script = files("plotly") / "package_data" / "plotly.min.js"
    return send_file(str(script), mimetype="text/javascript", max_age=YEAR * 24 * 3600)
