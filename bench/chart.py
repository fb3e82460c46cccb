"""One bar per row, as SVG."""

from html import escape

LEFT, WIDTH, STEP, TOP = 190, 480, 16, 34
FONT = 'font-family="sans-serif" font-size="11"'


def bar_chart(title: str, bars: list[tuple[str, float]]) -> str:
    scale = WIDTH / max(value for _, value in bars)
    height = TOP + STEP * len(bars) + 10
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 60}" height="{height}" {FONT}>',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="10" y="20" font-size="13" font-weight="bold">{escape(title)}</text>',
    ]
    for nth, (label, value) in enumerate(bars):
        y, length = TOP + STEP * nth, value * scale
        parts += [
            f'<text x="{LEFT - 6}" y="{y + 10}" text-anchor="end">{escape(label)}</text>',
            f'<rect x="{LEFT}" y="{y}" width="{length:.1f}" height="{STEP - 4}" fill="#3b6ea5"/>',
            f'<text x="{LEFT + length + 4:.1f}" y="{y + 10}">{value:.1f}×</text>',
        ]
    return "\n".join([*parts, "</svg>", ""])
