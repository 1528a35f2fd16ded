"""The race's results, and their chart: a bar for each case, by field, on a logarithmic scale."""

import math
from dataclasses import dataclass
from html import escape
from itertools import groupby

WIDTH, MARGIN, ROW, BAR = 760, 16, 21, 13
PEER_X, BARS_LEFT, BARS_RIGHT, BARS_TOP = 280, 430, 706, 62
INK, FAINT, GRID, AHEAD, BEHIND = "#1f2328", "#59636e", "#d8dee4", "#1f6fb5", "#c2571a"


@dataclass(frozen=True)
class Outcome:
    peer_seconds: float
    setjoin_seconds: float
    answers_agree: bool  # With the peer's, or if that is approximate, with an exact one.
    share_checked: float = 1  # Of R's rows.
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Result(Outcome):
    field: str
    title: str
    peer: str
    is_peer_approximate: bool

    @property
    def ratio(self) -> float:
        return self.peer_seconds / self.setjoin_seconds


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{style and " "}{style}>{escape(words)}</text>'


def times(ratio: float) -> str:
    return f"{ratio:.{0 if ratio >= 9.95 else 1 if ratio >= 1 else 2}f}×"


def draw(results: list[Result]) -> str:
    powers = [math.log10(result.ratio) for result in results]
    low, high = min(0, *powers), max(1, *powers)

    def x_of(power: float) -> float:
        return BARS_LEFT + (BARS_RIGHT - BARS_LEFT) * (power - low) / (high - low)

    faint, bold = f'fill="{FAINT}"', 'font-weight="600"'
    rows, y = [], BARS_TOP - ROW // 2
    for field, members in groupby(results, lambda result: result.field):
        y += ROW + ROW // 3
        rows.append(text(MARGIN, y, field, bold))
        for result in members:
            y += ROW
            left, right = sorted((x_of(0), x_of(math.log10(result.ratio))))
            paint = f'fill="{AHEAD if result.ratio >= 1 else BEHIND}"' + ' opacity=".5"' * result.is_peer_approximate
            rows += [
                text(MARGIN, y, result.title),
                text(PEER_X, y, result.peer + " (approximate)" * result.is_peer_approximate, faint),
                f'<rect x="{left:.1f}" y="{y - BAR + 2}" width="{right - left:.1f}" height="{BAR}" {paint}/>',
                text(right + 5, y, times(result.ratio)),
            ]

    grid = []
    for power in range(math.ceil(low), math.floor(high) + 1):
        x, colour = x_of(power), GRID if power else FAINT
        grid.append(f'<path d="M{x:.1f} {BARS_TOP}V{y + 8}" stroke="{colour}"/>')
        grid.append(text(x, y + 24, f"{10**power:,}×", f'{faint} text-anchor="middle"'))

    title, height = "setjoin's speed-up over the tool of each field", y + 24 + MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"',
        f'  font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}" role="img">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
        text(MARGIN, 28, title, f'{bold} font-size="16"'),
        text(MARGIN, 47, "One thread each, on a logarithmic scale. setjoin's answers are exact.", faint),
        *grid,
        *rows,
        "</svg>\n",
    ]
    return "\n".join(lines)
