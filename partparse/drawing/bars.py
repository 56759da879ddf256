"""Bar charts as SVG."""

from collections.abc import Mapping, Sequence
from html import escape

from partparse.drawing.text import display_width, visible

Bar = tuple[str, float]

_ROW, _MARGIN, _LONGEST_BAR, _CHARACTER = 22, 16, 360, 7.5  # pixels
_MAX_LABEL = 40  # characters


def bar_chart(title: str, panels: Mapping[str, Sequence[Bar]]) -> str:
    """A chart with a heading and some bars for each panel, on one scale. A heading may be empty."""
    bars = [bar for panel in panels.values() for bar in panel]
    left = _MARGIN + _CHARACTER * max((display_width(_label(name)) for name, _ in bars), default=0)
    scale = _LONGEST_BAR / (max((value for _, value in bars), default=0) or 1)
    parts, y = [_text(_MARGIN, _MARGIN, visible(title), 'font-weight="bold"')], _MARGIN + _ROW + 6
    for heading, panel in panels.items():
        if heading:
            parts.append(_text(_MARGIN, y + 6, _label(heading), 'font-weight="bold"'))
            y += _ROW + 6
        for name, value in panel:
            parts += [
                _text(left, y, _label(name), 'text-anchor="end"'),
                f'<rect x="{left + 8:g}" y="{y + 2}" width="{value * scale:.1f}" '
                f'height="{_ROW - 5}" fill="#3b6ea5"/>',
                _text(left + 14 + value * scale, y, f"{value:,g}", 'fill="#555"'),
            ]
            y += _ROW
    width = max(left + _LONGEST_BAR + 80, 2 * _MARGIN + _CHARACTER * display_width(title))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{y + _MARGIN}" '
        f'viewBox="0 0 {width:g} {y + _MARGIN}" font-family="sans-serif" font-size="13">'
    )
    return "\n".join(
        [opening, '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"]
    )


def _label(text: str) -> str:
    return visible(text if len(text) <= _MAX_LABEL else text[: _MAX_LABEL - 1] + "…")


def _text(x: float, top: float, content: str, style: str) -> str:
    return f'<text x="{x:.1f}" y="{top + 15}" {style}>{escape(content)}</text>'
