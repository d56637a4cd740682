"""The parts of an offline HTML page. Text is escaped unless it is already `Markup`."""

import base64
import hashlib
import html
from collections.abc import Iterable, Sequence

_STYLE = """
:root { --ink: #1b2733; --soft: #5b6b7a; --rule: #dde3e9; --good: #17734a; --fair: #9a6200; --bad: #c0262d }
* { box-sizing: border-box }
body { margin: 0; background: #f4f6f8; color: var(--ink); font: 15px/1.45 system-ui, sans-serif }
main { max-width: 1080px; margin: 0 auto; padding: 24px 20px 48px; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 28px }
h2 { margin: 0 0 10px; font-size: 17px }
p { margin: 4px 0; color: var(--soft) }
a { color: #0b5cad }
section, .figure { background: #fff; border: 1px solid var(--rule); border-radius: 8px }
section { margin-top: 14px; padding: 16px; overflow-x: auto }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(155px, 1fr)); gap: 10px;
  margin-top: 16px }
.figure { padding: 10px 14px; color: var(--soft); font-size: 13px }
.figure b { display: block; color: var(--ink); font-size: 23px }
.badge { padding: 2px 10px; border-radius: 99px; background: var(--bad); color: #fff; font-size: 13px;
  font-weight: 600; white-space: nowrap }
h1 .badge { font-size: 15px; vertical-align: middle; margin-left: 12px }
.badge.complete { background: var(--good) }
.badge.partial, .badge.warning { background: var(--fair) }
.badge.info { background: var(--rule); color: var(--ink) }
.alert { margin-top: 12px; padding: 12px 16px; border-radius: 8px; background: var(--bad); color: #fff;
  font-weight: 600 }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums;
  overflow-wrap: break-word }
th, td { padding: 5px 14px 5px 0; text-align: left; border-top: 1px solid var(--rule) }
th { border: 0; color: var(--soft); font-weight: 600; vertical-align: bottom }
svg { display: block; width: 100%; height: auto }
svg text { font-size: 12px; fill: var(--soft) }
svg path { fill: none; stroke-linejoin: round }
.map text { fill: var(--ink); paint-order: stroke; stroke: #fffc; stroke-width: 3px; stroke-linejoin: round }
.map image { image-rendering: pixelated }
.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; margin-top: 10px; font-size: 13px }
.legend svg { display: inline; width: 26px; height: 12px; margin-right: 6px; vertical-align: -1px }
.line { stroke: #8fd3ae; stroke-width: 7 }
.gap { stroke: #e5383b; stroke-width: 7 }
.plan { stroke: #f59e0b; stroke-width: 3.5 }
.track { stroke: #123f75; stroke-width: 1.4 }
.wake { stroke: #8a4fbf; stroke-width: 1; stroke-dasharray: 5 4 }
.tie { stroke: #8a4fbf; stroke-width: 1 }
.fence { fill: none; stroke: #b45309; stroke-width: 1.6; stroke-dasharray: 9 4 }
.target { fill: none; stroke: var(--good); stroke-width: 1.6 }
.start { fill: #fff; stroke: #123f75; stroke-width: 2 }
svg .end { fill: #123f75 }
svg .moving { fill: #8a4fbf77; stroke: #6b2fa3 }
svg .moored { fill: #6b778577; stroke: #46525f }
.scale { stroke: var(--ink); stroke-width: 1.6 }
.plot { width: calc(100% - 56px); margin-left: 42px }
.plot, .plot svg { height: 180px; overflow: visible }
.plot path { vector-effect: non-scaling-stroke }
.grid { stroke: var(--rule) }
.limit { stroke: var(--bad); stroke-dasharray: 5 4 }
@media (max-width: 640px) {
  main { padding: 16px 10px 32px }
  section { padding: 12px 10px }
  table { font-size: 13px }
  th, td { padding-right: 8px }
  .plot .odd { display: none }
}
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class Markup(str):
    """HTML that is safe as it stands."""


def join(parts: Iterable[object]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else html.escape(str(part)) for part in parts))


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """In an attribute's name, a trailing underscore is dropped and any other becomes a hyphen."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(_attribute(value))}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>" if name == "input" else f"<{name}{written}>{join(children)}</{name}>")


def _attribute(value: object) -> str:
    return f"{value:.2f}" if isinstance(value, float) else str(value)


def page(title: str, *body: object, style: str = "", script: str = "") -> str:
    """`style` and `script` are our own, never a user's. The browser is told to run no other script."""
    policy, ending = _POLICY, ""
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy, ending = f"{_POLICY}; script-src 'sha256-{digest}'", f"<script>{script}</script>"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"{tag('title', title)}<style>{_STYLE}{style}</style></head>"
        f"<body>{tag('main', *body)}{ending}</body></html>\n"
    )


def section(title: str, *body: object) -> Markup:
    return tag("section", tag("h2", title), *body)


def badge(word: str) -> Markup:
    return tag("span", word, class_=f"badge {word}")


def alerts(texts: Sequence[str]) -> Markup:
    return join(tag("div", text[:1].upper(), text[1:], class_="alert") for text in texts)


def figures(*items: tuple[str, str, str]) -> Markup:
    """Headline figures, each a label, a value and a note."""
    cards = (tag("div", label, tag("b", value), note, class_="figure") for label, value, note in items)
    return tag("div", *cards, class_="figures")


def legend(keys: Iterable[tuple[Markup, str]]) -> Markup:
    """Each key is a mark, 26 by 12, and what it means."""
    items = (tag("span", tag("svg", mark, viewBox="0 0 26 12"), text) for mark, text in keys)
    return tag("div", *items, class_="legend")


def listing(title: str, headings: Sequence[str], rows: Sequence[Sequence[object]], *lead: object) -> Markup:
    """A section with a table, or nothing when there are no rows."""
    head = tag("tr", *(tag("th", heading) for heading in headings))
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    return section(title, *lead, tag("table", head, *body)) if rows else Markup()
