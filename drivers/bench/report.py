"""Writes the report of a run, and its performance profiles."""

from pathlib import Path

import profiles
import tables
from columns import Column
from runs import Table

Pair = tuple[str, str]  # of columns, to be compared


def halves(names: set[str]) -> list[set[str]]:
    """Every second name in sorted order: from the first, and from the second."""
    return [set(sorted(names)[first::2]) for first in (0, 1)]


def write_profiles(out: Path, solved: dict[str, Table], count: int, timed: set[str]) -> None:
    for file, title, cost, names in [
        ("values.svg", "Evaluations", tables.values, set(solved)),
        ("time.svg", "CPU time", tables.seconds, timed),
    ]:
        costs = {
            name: {problem: cost(run) for problem, run in table.items()}
            for name, table in solved.items()
            if name in names
        }
        (out / file).write_text(profiles.profile(title, costs, count))


def write(
    out: Path,
    columns: list[Column],
    pairs: list[Pair],
    results: dict[str, Table],
    verdicts: tables.Verdicts,
    limit: int,
) -> str:
    """Returns the part of the report that is worth printing."""
    everything = set(results[columns[0].name])
    timed = {column.name for column in columns if column.slowness == 1}
    solved = {name: verdicts.solved(table) for name, table in results.items()}

    # A profile takes every problem, and so leaves out a solver that was not given them all.
    complete = {name: solved[name] for name, table in results.items() if set(table) == everything}
    write_profiles(out, complete, len(everything), timed)

    def comparison(problems: set[str]) -> str:
        given = {pair: problems.intersection(*(results[name] for name in pair)) for pair in pairs}
        return tables.comparison(given, solved, timed)

    summary = [tables.outcomes(results, verdicts)]
    on_halves = []
    if pairs:
        summary += [comparison(everything), tables.COMPARISON]
        for number, half in enumerate(halves(everything), start=1):
            on_halves += [f"## Half {number}: {len(half)} problems", comparison(half)]
    summary += [
        tables.anatomy({c.name: solved[c.name] for c in columns if not c.peer}),
        "\n".join(f"- {column.name}: {column.remark}." for column in columns),
    ]
    report = [
        "# Benchmark",
        *summary,
        "![Evaluations](values.svg)\n![Time](time.svg)",
        "## Method",
        f"{tables.METHOD} A run is stopped after {limit} s.",
        *on_halves,
        "## Not solved",
        "With AMPL's solve code: 199 is a stop with no claim, 598 the limit on time, 599 a crash.",
        tables.failures(results, verdicts),
    ]
    (out / "report.md").write_text("\n\n".join(report) + "\n")
    return "\n\n".join(summary)
