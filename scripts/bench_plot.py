"""A scatter plot with two logarithmic axes, as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

WIDTH, HEIGHT = 720, 420
LEFT, RIGHT, TOP, BOTTOM = 70, 700, 20, 370
LINE_HEIGHT = 14
OURS, THEIRS = "#0b63ce", "#b4530a"


@dataclass(frozen=True)
class Point:
    label: str
    x: float
    y: float
    is_ours: bool


class Axis:
    """Its ticks are 1, 2 and 5 times the powers of ten, from below all values to above them."""

    def __init__(self, values: Sequence[float], start: int, end: int) -> None:
        marks = [digit * 10**power for power in range(9) for digit in (1, 2, 5)]
        low = max(mark for mark in marks if mark < min(values))
        high = min(mark for mark in marks if mark > max(values))
        self.ticks = [mark for mark in marks if low <= mark <= high]
        self.start, self.end = start, end

    def place(self, value: float) -> int:
        share = math.log(value / self.ticks[0]) / math.log(self.ticks[-1] / self.ticks[0])
        return round(self.start + share * (self.end - self.start))


def text(x: int, y: int, words: str, anchor: str, more: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def scatter(points: Sequence[Point], x_title: str, y_title: str) -> str:
    across = Axis([point.x for point in points], LEFT, RIGHT)
    up = Axis([point.y for point in points], BOTTOM, TOP)
    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for tick in across.ticks:
        x = across.place(tick)
        parts.append(f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(text(x, BOTTOM + 18, f"{tick:,}", "middle"))
    for tick in up.ticks:
        y = up.place(tick)
        parts.append(f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 6, y + 4, f"{tick:,}", "end"))
    parts.append(text((LEFT + RIGHT) // 2, HEIGHT - 12, x_title, "middle"))
    parts.append(text(-(TOP + BOTTOM) // 2, 20, y_title, "middle", ' transform="rotate(-90)"'))

    dots = [(across.place(point.x), up.place(point.y)) for point in points]
    free_from = 0
    for point in sorted(points, key=lambda point: (-point.y, point.x)):
        x, y = across.place(point.x), up.place(point.y)
        colour = f' fill="{OURS if point.is_ours else THEIRS}"'
        # A label moves down where it would cover the one above it.
        baseline = max(y + 4, free_from)
        free_from = baseline + LINE_HEIGHT
        # It stands beside all the dots that nearly coincide.
        near = [dot[0] for dot in dots if math.dist(dot, (x, y)) < 2 * LINE_HEIGHT]
        is_left = x < (LEFT + RIGHT) / 2
        edge, anchor = (max(near) + 10, "start") if is_left else (min(near) - 10, "end")
        parts.append(f'<circle cx="{x}" cy="{y}" r="4.5"{colour}/>')
        parts.append(text(edge, baseline, point.label, anchor, colour))
    body = "\n".join(parts)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
        f'font-family="sans-serif" font-size="12">\n{body}\n</svg>\n'
    )
