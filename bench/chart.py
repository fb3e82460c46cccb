"""One bar per row, as SVG. Bars start at a ratio of 1, so that a loss points to the left."""

import math
from html import escape

PANEL, LABEL, STEP, TOP = 430, 170, 15, 30
# The ratios at the ends of the scale, which is logarithmic, and the width of a doubling.
LEAST, MOST, OCTAVE = 0.5, 8.0, 46
GAIN, LOSS = "#3b6ea5", "#c0504d"
FONT = 'font-family="sans-serif" font-size="11"'

Bars = list[tuple[str, float]]


def bar(left: int, y: int, label: str, ratio: float) -> str:
    axis = left + LABEL - OCTAVE * math.log2(LEAST)
    end = axis + OCTAVE * math.log2(min(max(ratio, LEAST), MOST))
    return (
        f'<text x="{left + LABEL - 6}" y="{y + 10}" text-anchor="end">{escape(label)}</text>'
        f'<rect x="{min(axis, end):.1f}" y="{y}" width="{max(abs(end - axis), 1):.1f}" height="{STEP - 4}"'
        f' fill="{GAIN if ratio >= 1 else LOSS}"/>'
        f'<text x="{max(axis, end) + 4:.1f}" y="{y + 10}">{ratio:.2f}×</text>'
    )


def bar_chart(title: str, columns: list[dict[str, Bars]]) -> str:
    """Each column is a stack of named groups of bars."""
    parts, height = [], TOP
    for nth, groups in enumerate(columns):
        left, y = PANEL * nth, TOP
        for name, bars in groups.items():
            parts.append(f'<text x="{left + 10}" y="{y + 20}" font-weight="bold">{escape(name)}</text>')
            y += 2 * STEP
            parts += [bar(left, y + STEP * at, *each) for at, each in enumerate(bars)]
            y += STEP * len(bars)
        height = max(height, y + 10)
    opening = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{PANEL * max(len(columns), 2)}" height="{height}" {FONT}>',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="10" y="20" font-size="13" font-weight="bold">{escape(title)}</text>',
    ]
    return "\n".join([*opening, *parts, "</svg>", ""])
