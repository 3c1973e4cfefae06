"""What counts as solved, and the report's tables, in Markdown."""

import math
from collections.abc import Callable, Iterable, Sequence

from runs import CRASHED, OFFERED, Run, Table

FEASIBLE = 1e-6  # relative violation
STATIONARY = 1e-5  # first-order error
SAME_OPTIMUM = 1e-6  # relative objective: as good as an optimum that was verified
SAME_MINIMUM = 1e-4  # relative objective: the same local minimum, for comparing costs
FALSE_CLAIM = 100  # times looser
START_UP = 0.01  # seconds added to every time, so that starting a process decides nothing

METHOD = f"""\
A problem is solved if the solver claims success, and the judge, evaluating the model afresh at the
returned point, finds a relative violation of at most {FEASIBLE:g} and either a first-order error of
at most {STATIONARY:g} or an objective within {SAME_OPTIMUM:g} of an optimum that it has verified in
some column. A claim is false if it fails that test made {FALSE_CLAIM} times looser. A peer's stop
for rounding or a small step may count as solved, but never as false. Means are geometric. Values
count the points at which any function is evaluated. Times are the CPU time of a whole process,
plus {START_UP:g} s."""

COMPARISON = """\
A pair is compared on the problems that both were given. "Alone" counts those that the other does
not solve. Values, gradients and products are the first's over the second's where both reach the
same minimum, and time is that where both solve."""


def same(a: float, b: float, tolerance: float) -> bool:
    return abs(a - b) <= tolerance * max(1, abs(a), abs(b))


class Verdicts:
    def __init__(self, tables: Iterable[Table]) -> None:
        self.optima: dict[str, list[float]] = {}
        for run in (run for table in tables for run in table.values()):
            if run.violation <= FEASIBLE and run.error <= STATIONARY:
                self.optima.setdefault(run.name, []).append(run.objective)

    def holds(self, run: Run, slack: float) -> bool:
        optima = self.optima.get(run.name, [])
        known = any(same(run.objective, f, SAME_OPTIMUM * slack) for f in optima)
        return run.violation <= FEASIBLE * slack and (run.error <= STATIONARY * slack or known)

    def solved(self, table: Table) -> Table:
        offers = (run for run in table.values() if 0 <= run.code <= OFFERED)
        return {run.name: run for run in offers if self.holds(run, 1)}

    def false_claims(self, table: Table) -> list[str]:
        claims = (run for run in table.values() if 0 <= run.code < OFFERED)
        return [run.name for run in claims if not self.holds(run, FALSE_CLAIM)]


def values(run: Run) -> float:
    return max(run.values, 1)


def gradients(run: Run) -> float:
    return max(run.gradients, 1)


def products(run: Run) -> float:
    return run.products + 1


def seconds(run: Run) -> float:
    return run.seconds + START_UP


def mean(numbers: Iterable[float]) -> str:
    logs = [math.log(number) for number in numbers]
    return f"{math.exp(sum(logs) / len(logs)):#.3g}".rstrip(".") if logs else "-"


def markdown(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "\n".join(
        f"| {row[0]:<{widths[0]}} | " + " | ".join(map(str.rjust, row[1:], widths[1:])) + " |"
        for row in cells
    )


def outcomes(tables: dict[str, Table], verdicts: Verdicts) -> str:
    rows = [
        [
            name,
            len(table),
            len(verdicts.solved(table)),
            len(verdicts.false_claims(table)),
            sum(run.code == CRASHED for run in table.values()),
        ]
        for name, table in tables.items()
    ]
    return markdown(["solver", "problems", "solved", "false claims", "crashes"], rows)


def compare(first: Table, second: Table, timed: bool) -> list[object]:
    """Takes the problems that each of two columns solves."""
    both = [(first[name], second[name]) for name in first if name in second]
    equal = [(a, b) for a, b in both if same(a.objective, b.objective, SAME_MINIMUM)]
    lower = [a.objective < b.objective for a, b in both if (a, b) not in equal]
    with_products = [(a, b) for a, b in equal if a.products and b.products]

    def ratio(cost: Callable[[Run], float], pairs: list[tuple[Run, Run]]) -> str:
        return mean(cost(a) / cost(b) for a, b in pairs)

    return [
        f"{len(first)} : {len(second)}",
        f"{len(first) - len(both)} : {len(second) - len(both)}",
        f"{sum(lower)} : {len(lower) - sum(lower)}",
        len(equal),
        ratio(values, equal),
        ratio(gradients, equal),
        ratio(products, with_products),
        ratio(seconds, both if timed else []),
    ]


def comparison(
    given: dict[tuple[str, str], set[str]], solved: dict[str, Table], timed: set[str]
) -> str:
    """A row for each pair of columns, on the problems that are given for it."""
    rows = []
    for pair, problems in given.items():
        first, second = ({p: solved[name][p] for p in problems & {*solved[name]}} for name in pair)
        rows.append([" : ".join(pair), *compare(first, second, timed.issuperset(pair))])
    counts = ["solved", "alone", "lower minimum", "same minimum"]
    return markdown(["pair", *counts, "values", "gradients", "products", "time"], rows)


def mean_share(runs: Iterable[Run], kind: str) -> str:
    """Each problem weighs the same, however many steps it takes."""
    shares = [
        getattr(run, kind) / steps
        for run in runs
        if (steps := run.alternative + run.composite + run.restoration + run.curvature)
    ]
    return f"{sum(shares) / len(shares):.0%}" if shares else "-"


def anatomy(solved: dict[str, Table]) -> str:
    """hsqpf's columns, on the problems that all of them solve."""
    common = set.intersection(*map(set, solved.values()))
    kinds = ["alternative", "composite", "restoration"]
    rows = []
    for name, table in solved.items():
        runs = [table[problem] for problem in sorted(common)]
        rates = (r.factorizations / r.iterations for r in runs if r.iterations and r.factorizations)
        rows.append(
            [
                name,
                *(mean(map(cost, runs)) for cost in (values, products, seconds)),
                *(mean_share(runs, kind) for kind in kinds),
                mean(rates),
            ]
        )
    title = f"on the {len(common)} that all solve"
    return markdown(
        [title, "values", "1 + products", "seconds", *kinds, "factorisations an iteration"], rows
    )


def failures(tables: dict[str, Table], verdicts: Verdicts) -> str:
    lines = []
    for name, table in tables.items():
        solved, false = verdicts.solved(table), verdicts.false_claims(table)
        missed = [
            f"{run.name} ({run.code}{', false' if run.name in false else ''})"
            for run in table.values()
            if run.name not in solved
        ]
        lines.append(f"- {name}: {', '.join(missed) or 'none'}")
    return "\n".join(lines)
