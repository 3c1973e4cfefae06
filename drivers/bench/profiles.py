"""Performance profiles (Dolan and More), as SVG.

A solver's curve gives, for each factor t, the share of the problems that it solves at no more than
t times the cost of the cheapest solver that solves them.
"""

import math
from html import escape

OCTAVES = 6  # the factor runs from 1 to 64
LEFT, TOP, WIDTH, HEIGHT, LEGEND = 60, 36, 420, 260, 210
# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes serve after them.
COLOURS = ["#d55e00", "#0072b2", "#56b4e9", "#009e73", "#cc79a7", "#e69f00", "#000000"]

Costs = dict[str, dict[str, float]]  # by solver, of each problem that it solves


def factors(costs: Costs) -> dict[str, list[float]]:
    """Each solver's costs over the cheapest solver's, in rising order."""
    best: dict[str, float] = {}
    for table in costs.values():
        for problem, cost in table.items():
            best[problem] = min(cost, best.get(problem, math.inf))
    return {name: sorted(cost / best[p] for p, cost in t.items()) for name, t in costs.items()}


def curve(ratios: list[float], problem_count: int) -> str:
    """A staircase, with at most one step a pixel."""
    heights = {0: 0.0}
    for count, ratio in enumerate(ratios, start=1):
        heights[math.ceil(WIDTH * math.log2(ratio) / OCTAVES)] = HEIGHT * count / problem_count
    steps = (f"H{LEFT + x}V{TOP + HEIGHT - y:.1f}" for x, y in heights.items() if 0 < x <= WIDTH)
    return f"M{LEFT} {TOP + HEIGHT - heights[0]:.1f}{''.join(steps)}H{LEFT + WIDTH}"


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{escape(words)}</text>'


def axes(title: str, problem_count: int) -> list[str]:
    parts = [
        text(LEFT + WIDTH / 2, TOP - 14, f"{title}: share of {problem_count} problems solved"),
        text(LEFT + WIDTH / 2, TOP + HEIGHT + 38, "within this factor of the best solver"),
    ]
    for octave in range(OCTAVES + 1):
        x = LEFT + WIDTH * octave / OCTAVES
        parts.append(f'<path d="M{x:g} {TOP}v{HEIGHT}" stroke="#ddd"/>')
        parts.append(text(x, TOP + HEIGHT + 18, str(2**octave)))
    for percent in range(0, 101, 20):
        y = TOP + HEIGHT * (1 - percent / 100)
        parts.append(f'<path d="M{LEFT} {y:g}h{WIDTH}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, y + 4, f"{percent}%", "end"))
    return parts


def profile(title: str, costs: Costs, problem_count: int) -> str:
    parts = axes(title, problem_count)
    for k, (name, ratios) in enumerate(factors(costs).items()):
        dashes, colour = divmod(k, len(COLOURS))
        style = f'fill="none" stroke="{COLOURS[colour]}" stroke-width="2"'
        if dashes:
            style += f' stroke-dasharray="{8 // dashes} 3"'
        x, y = LEFT + WIDTH + 16, TOP + 8 + 18 * k
        parts.append(f'<path d="{curve(ratios, problem_count)}M{x} {y}h22" {style}/>')
        parts.append(text(x + 28, y + 4, name, "start"))
    size = f'width="{LEFT + WIDTH + LEGEND}" height="{TOP + HEIGHT + 50}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif"'
            ' font-size="13">',
            f'<rect {size} fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )
