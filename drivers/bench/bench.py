"""Runs hsqpf and the peers that are installed over a folder of .nl or .nl.gz files, verifies each
answer, and writes a table of rows for each solver, a report and performance profiles.

    make bench PROBLEMS=DIR
    make bench PROBLEMS=DIR BENCH_FLAGS="--peers none --column 'composite: steps=composite'"
"""

import argparse
import importlib.util
import math
import os
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import profiles
import tables
from runs import Limits, Problem, Table, read_table, solve, write_table

HERE = Path(__file__).resolve().parent
SMALL = 200  # variables plus constraints


@dataclass
class Column:
    name: str
    program: list[str]
    remark: str  # its tolerances, or its options
    options: list[str] = field(default_factory=list)
    largest: float = math.inf  # size of a problem that it is given
    timed: bool = True


def installed_peers(build: Path) -> dict[str, Column]:
    folder = build / "drivers/bench/peers"
    ipopt, slsqp = [str(folder / "ipopt")], [str(folder / "slsqp")]
    uno = [sys.executable, "-B", str(HERE / "peers/uno.py"), str(folder / "remote")]
    matched = "Ipopt with tolerances matched to ours: tol = constr_viol_tol = 1e-6"
    peers = [
        Column("ipopt", ipopt, "Ipopt's defaults: tol = 1e-8, constr_viol_tol = 1e-4"),
        Column("ipopt-1e-6", ipopt, matched, ["tol=1e-6"]),
        Column("ipopt-lbfgs", ipopt, "Ipopt's limited-memory Hessian", ["hessian=quasi-newton"]),
        Column(
            "slsqp",
            slsqp,
            f"NLopt's SLSQP, to a relative step of 1e-8; dense, so up to n + m = {SMALL}",
            largest=SMALL,
        ),
    ]
    if importlib.util.find_spec("unopy"):
        remark = "Uno's filtersqp preset, with its tolerances of 1e-6; through Python, so not timed"
        peers.append(Column("uno", uno, remark, timed=False))
    return {peer.name: peer for peer in peers if Path(peer.program[-1]).exists()}


def own_column(command: Path, text: str) -> Column:
    name, colon, options = (part.strip() for part in text.partition(":"))
    if not colon or not re.fullmatch(r"\w[\w.+=-]*", name):
        sys.exit(f"bench: --column takes 'NAME: OPTIONS' with NAME fit for a file, not '{text}'")
    remark = f"hsqpf with {options}" if options else "hsqpf's defaults: tol = feas_tol = 1e-6"
    column = Column(name, [str(command)], remark, ["outlev=1", *shlex.split(options)])
    probe = [*column.program, os.devnull, *column.options]  # options are read before the model
    complaint = subprocess.run(probe, capture_output=True, text=True, check=False).stderr
    if "cannot read" not in complaint:
        sys.exit(f"bench: column {name}: {complaint.strip()}")
    return column


def choose_columns(args: argparse.Namespace) -> list[Column]:
    command = args.command or args.build / "drivers/hsqpf"
    own = [own_column(command, text) for text in ["hsqpf:", *args.column]]
    peers = installed_peers(args.build)
    if args.peers is None:
        wanted = [name for name in peers if name != "ipopt-lbfgs"]
    else:
        wanted = [name for name in args.peers.split(",") if name != "none"]
    for name in wanted:
        if name not in peers:
            sys.exit(f"bench: no peer {name} is installed; there are: {', '.join(peers) or 'none'}")
    columns = own + [peers[name] for name in wanted]
    if len({column.name for column in columns}) < len(columns):
        sys.exit("bench: two columns have one name")
    return columns


def choose_problems(args: argparse.Namespace) -> dict[Problem, int]:
    """With their sizes."""
    paths = sorted([*args.problems.glob("*.nl"), *args.problems.glob("*.nl.gz")])
    named = {problem.name: problem for problem in map(Problem, paths)}
    try:
        sizes = {p: p.size() for name, p in named.items() if re.fullmatch(args.only, name)}
    except (ValueError, re.error) as error:
        sys.exit(f"bench: {error}")
    kinds = {True: "small", False: "large"}
    chosen = {p: size for p, size in sizes.items() if args.set in ("all", kinds[size <= SMALL])}
    if not chosen:
        sys.exit(f"bench: no .nl or .nl.gz file in {args.problems} is chosen")
    return chosen


def show_progress(name: str, done: int, total: int, started: float) -> None:
    line = f"{name}: {done}/{total} problems, {time.monotonic() - started:.0f} s"
    if sys.stderr.isatty():
        print(f"\r{line}", end="\n" if done == total else "", file=sys.stderr)
    elif done == total or done % 100 == 0:
        print(line, file=sys.stderr)


def run_column(column: Column, sizes: dict[Problem, int], args: argparse.Namespace) -> Table:
    path = args.out / f"{column.name}.tsv"
    table = read_table(path) if args.reuse and path.exists() else {}
    problems = [problem for problem, size in sizes.items() if size <= column.largest]
    waiting = [problem for problem in problems if problem.name not in table]
    judge, limits = args.build / "drivers/bench/judge", Limits(args.limit, args.memory << 30)
    started, pool = time.monotonic(), ThreadPoolExecutor(args.jobs)
    try:
        runs = pool.map(lambda p: solve(column.program, column.options, p, judge, limits), waiting)
        for done, run in enumerate(runs, start=1):
            table[run.name] = run
            show_progress(column.name, done, len(waiting), started)
    finally:  # an interrupted run keeps its rows, for --reuse
        write_table(path, table)
        pool.shutdown(cancel_futures=True)
    return {problem.name: table[problem.name] for problem in problems}


def write_profiles(out: Path, solved: dict[str, Table], common: set[str], timed: set[str]) -> None:
    for file, title, cost, names in [
        ("values.svg", "Evaluations", tables.values, set(solved)),
        ("time.svg", "CPU time", tables.seconds, timed),
    ]:
        costs = {
            name: {problem: cost(run) for problem, run in table.items() if problem in common}
            for name, table in solved.items()
            if name in names
        }
        (out / file).write_text(profiles.profile(title, costs, len(common)))


def write_report(
    columns: list[Column], results: dict[str, Table], args: argparse.Namespace
) -> None:
    verdicts = tables.Verdicts([*results.values(), *map(read_table, args.optima)])
    timed = {column.name for column in columns if column.timed}
    own = {c.name: results[c.name] for c in columns if c.program == columns[0].program}
    figures = [tables.outcomes(results, verdicts)]
    if len(results) > 1:
        figures.append(tables.comparison(results, verdicts, timed))
    figures.append(tables.anatomy(own, verdicts))

    # A profile takes every problem, and so leaves out a solver that was not given them all.
    everything = set(results[columns[0].name])
    solved = {name: verdicts.solved(t) for name, t in results.items() if set(t) == everything}
    write_profiles(args.out, solved, everything, timed)
    report = [
        "# Benchmark",
        *figures,
        "![Evaluations](values.svg)\n![Time](time.svg)",
        "## Method",
        f"{tables.METHOD} A run is stopped after {args.limit:g} s.",
        "\n".join(f"- {column.name}: {column.remark}" for column in columns),
        "## Not solved",
        "With AMPL's solve code; 598 is the limit on time, and 599 a crash.",
        tables.failures(results, verdicts),
    ]
    (args.out / "report.md").write_text("\n\n".join(report) + "\n")
    print(*figures, f"The report, the profiles and the rows are in {args.out}.", sep="\n\n")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("problems", type=Path, help="a folder of .nl or .nl.gz files")
    add("--build", type=Path, default=Path(), help="the build folder")
    add("--command", type=Path, help="another hsqpf command than the build folder's")
    add("--out", type=Path, default=Path("bench-results"), help="a folder for the results")
    add("--set", choices=["small", "large", "all"], default="all", help=f"small: n + m <= {SMALL}")
    add("--only", default=".*", help="a regular expression for the whole of a problem's name")
    add("--column", action="append", default=[], help="'NAME: OPTIONS': also run hsqpf with these")
    add("--peers", help="none, or some of ipopt,ipopt-1e-6,ipopt-lbfgs,slsqp,uno")
    add("--reuse", action="store_true", help="keep the rows that the results' folder has")
    add("--optima", type=Path, nargs="+", default=[], help="rows that verify further optima")
    add("--limit", type=float, default=60, help="CPU seconds for one run")
    add("--memory", type=int, default=8, help="GiB for one run; 0 for no limit")
    add("--jobs", type=int, default=os.cpu_count(), help="runs at a time")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    os.environ.pop("hsqpf_options", None)
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    sizes = choose_problems(args)
    columns = [c for c in choose_columns(args) if c.largest >= min(sizes.values())]
    args.out.mkdir(parents=True, exist_ok=True)
    write_report(columns, {c.name: run_column(c, sizes, args) for c in columns}, args)


if __name__ == "__main__":
    main()
