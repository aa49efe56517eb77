"""Dash's html components as HTML text, which a browser patches in faster than React renders."""

from functools import cache

from dash.development.base_component import Component
from markupsafe import Markup, escape

_RENAMED = {"className": "class", "htmlFor": "for"}
_VOID = ("input", "img", "br")


def to_html(content: object) -> Markup:
    """Every string is escaped, unless it is already Markup."""
    return Markup(_write(content))


def element(tag: str, content: object = None, /, **attributes: object) -> Markup:
    """For what Dash has no plain form of, such as `input`, and for what every frame of a drag
    writes: one of Dash's own takes five times as long.
    """
    return Markup(_element(tag, content, attributes))


def _write(content: object) -> str:
    if type(content) is str:
        return _escaped(content)
    if isinstance(content, Markup):
        return content
    if isinstance(content, (list, tuple)):
        return "".join(map(_write, content))
    if isinstance(content, Component):
        # Dash's own to_plotly_json asks for every property that the component could have.
        props = {name: value for name, value in vars(content).items() if _attribute(name)}
        return _element(type(content).__name__.lower(), props.pop("children", None), props)
    return "" if content is None else escape(content)


def _escaped(text: str) -> str:
    """As `escape` does, in a third of the time that it takes to make a Markup."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&#34;").replace("'", "&#39;")


@cache
def _attribute(name: str) -> str:
    """A property's name in HTML; none for Dash's own bookkeeping."""
    return "" if name.startswith(("_", "available_")) else _RENAMED.get(name, name).lower()


def _element(tag: str, content: object, attributes: dict[str, object]) -> str:
    written = ""
    for name, value in sorted(attributes.items()):  # Dash gives them in no fixed order
        if isinstance(value, dict):
            value = ";".join(f"{key}:{part}" for key, part in value.items())
        if value is not None and value is not False:
            written += f' {_attribute(name)}="{"" if value is True else _write(value)}"'
    return f"<{tag}{written}>" if tag in _VOID else f"<{tag}{written}>{_write(content)}</{tag}>"
