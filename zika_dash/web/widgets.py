"""Small pieces of page. The browser's script acts on their data attributes."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component


def attributes(**values: object) -> dict[str, Any]:
    """`data_set=…` as `data-set`, leaving out what is None."""
    return {
        name.replace("_", "-"): str(value).lower() if isinstance(value, bool) else value
        for name, value in values.items()
        if value is not None
    }


def button(
    label: str, changes: Mapping[str, str], *, pressed: bool | None = None, title: str | None = None
) -> Component:
    """A button that changes the page's state."""
    more = attributes(data_set=json.dumps(changes), aria_pressed=pressed, title=title)
    return html.Button(label, type="button", **more)


def menu(name: str, label: str, options: Mapping[str, str], chosen: str) -> Component:
    """A menu for one of the link's options."""
    items = [html.Option(text, value=value) for value, text in options.items()]
    return html.Select(items, **attributes(data_option=name, data_chosen=chosen, aria_label=label))


def table(head: Iterable[Any], rows: Iterable[Iterable[Any]], kind: str = "") -> Component:
    """A table that scrolls sideways, by keyboard too, where the screen is too narrow."""
    header = html.Thead(html.Tr([html.Th(cell, scope="col") for cell in head]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([header, body], className=kind), className="scrolls", tabIndex=0)
