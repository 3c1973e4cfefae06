"""The optima of drivers/ampl/models, from mathematics."""

import math
import os
from pathlib import Path

FOLDER = Path(os.environ["srcdir"]).resolve() / "drivers/ampl/models"


def root(increasing, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if increasing(middle) < 0 else (low, middle)
    return low


def chain():
    def angles(multiple):
        return [math.atan(multiple * (k - 5.5)) for k in range(12)]

    hanging = angles(root(lambda t: 1 - sum(map(math.cos, angles(t))) / 6, 0, 100))
    return sum(math.sin(a) / 6 * (12 - k) for k, a in enumerate(hanging)) / 12


def electrons():
    edge = 1 / math.sin(2 * math.pi / 5)
    return 30 / edge + 30 / (edge * (1 + math.sqrt(5)) / 2) + 6 / 2


def dice():
    ratio = root(lambda r: sum((k - 4.5) * r**k for k in range(1, 7)), 1, 10)
    return math.log(sum(ratio**k for k in range(1, 7))) - 4.5 * math.log(ratio)


OPTIMA = {
    "can": 2.5 + 2 * math.sqrt(0.8 * math.pi),
    "chain": chain(),
    "dice": dice(),
    "electrons": electrons(),
    "fence": 2 / math.tan(math.pi / 8),
}
