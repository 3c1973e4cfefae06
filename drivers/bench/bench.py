"""Runs hsqpf and the peers that are installed over a folder of .nl or .nl.gz files, verifies each
answer, and writes a table of rows for each solver, a report and performance profiles.

    make bench PROBLEMS=DIR
    make bench PROBLEMS=DIR BENCH_FLAGS="--set small --peers none --experiment hybrid"
    make bench PROBLEMS=DIR BENCH_FLAGS="--half 1 --peers none --column 'wide: radius=10'"

Uno runs if unopy is installed for the Python in use: make bench PYTHON=VENV/bin/python
"""

import argparse
import os
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import report
from columns import DEFAULTS, EXPERIMENTS, SMALL, Column, installed_peers, own_columns
from runs import Limits, Problem, Table, read_table, solve, write_table
from tables import Verdicts

USUAL_PEERS = ["ipopt", "ipopt-1e-6", "slsqp", "uno"]


def choose_problems(args: argparse.Namespace) -> dict[Problem, int]:
    """With their sizes."""
    paths = sorted([*args.problems.glob("*.nl"), *args.problems.glob("*.nl.gz")])
    named = {problem.name: problem for problem in map(Problem, paths)}
    sizes = {name: p.size() for name, p in named.items() if re.fullmatch(args.only, name)}
    kinds = {True: "small", False: "large"}
    chosen = {name for name, size in sizes.items() if args.set in ("all", kinds[size <= SMALL])}
    if args.half:
        chosen = report.halves(chosen)[args.half - 1]
    if not chosen:
        raise ValueError(f"no .nl or .nl.gz file in {args.problems} is chosen")
    return {named[name]: sizes[name] for name in sorted(chosen)}


def choose_peers(args: argparse.Namespace) -> list[Column]:
    peers = installed_peers(args.build)
    wanted = args.peers.split(",") if args.peers else USUAL_PEERS
    if missing := ", ".join(name for name in wanted if name not in [*peers, "none"]):
        if args.peers:
            raise ValueError(f"not installed: {missing}; there are: {', '.join(peers) or 'none'}")
        print(f"bench: not installed, and so left out: {missing}", file=sys.stderr)
    return [peers[name] for name in wanted if name in peers]


def choose_columns(args: argparse.Namespace, least_size: int) -> list[Column]:
    texts = [text for name in args.experiment for text in EXPERIMENTS[name]] + args.column
    columns = own_columns(args.command or args.build / "drivers/hsqpf", texts) + choose_peers(args)
    if len({column.name for column in columns}) < len(columns):
        raise ValueError("two columns have one name")
    return [column for column in columns if column.largest >= least_size]


def choose_pairs(args: argparse.Namespace, columns: list[Column]) -> list[report.Pair]:
    """hsqpf against each peer, each variation against its base, and those that are asked for."""
    pairs = [(DEFAULTS, column.name) for column in columns if column.peer]
    pairs += [(column.name, column.base) for column in columns if column.base]
    for first, second in args.compare:
        if not {first, second} <= {column.name for column in columns}:
            raise ValueError(f"--compare {first} {second}: these are not both columns of this run")
        pairs.append((first, second))
    return pairs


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
    judge = args.build / "drivers/bench/judge"
    limits = Limits(args.limit * column.slowness, args.memory << 30)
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


def positive(text: str) -> int:
    if not text.isdigit() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument_group("problems").add_argument
    add("problems", type=Path, help="a folder of .nl or .nl.gz files")
    add("--set", choices=["small", "large", "all"], default="all", help=f"small: n + m <= {SMALL}")
    add("--only", default=".*", help="a regular expression for the whole of a problem's name")
    add("--half", type=int, choices=[1, 2], help="of those, every second one by sorted name")

    add = parser.add_argument_group("solvers").add_argument
    add("--peers", help="none, or some of ipopt,ipopt-1e-6,ipopt-lbfgs,slsqp,uno")
    add(
        "--column",
        action="append",
        default=[],
        help="'NAME: [BASE] OPTIONS': also run hsqpf with these options, added to those of the"
        " earlier column BASE, and compare the two; BASE is hsqpf's defaults if it is left out",
    )
    add("--experiment", choices=EXPERIMENTS, action="append", default=[], help="a set of columns")
    add("--build", type=Path, default=Path(), help="the build folder")
    add("--command", type=Path, help="another hsqpf command than the build folder's")

    add = parser.add_argument_group("runs").add_argument
    add("--limit", type=positive, default=60, help="CPU seconds for one run")
    add("--memory", type=int, default=8, help="GiB for one run; 0 for no limit")
    add("--jobs", type=positive, default=os.cpu_count(), help="runs at a time")

    add = parser.add_argument_group("results").add_argument
    add("--out", type=Path, default=Path("bench-results"), help="a folder for the results")
    add("--reuse", action="store_true", help="keep the rows that this folder has")
    add("--optima", type=Path, nargs="+", default=[], help="rows that verify further optima")
    add("--compare", nargs=2, action="append", default=[], metavar="NAME", help="two more columns")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    os.environ.pop("hsqpf_options", None)
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    try:
        sizes = choose_problems(args)
        columns = choose_columns(args, min(sizes.values()))
        pairs = choose_pairs(args, columns)
        known = [read_table(path) for path in args.optima]
        args.out.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError, re.error) as error:
        sys.exit(f"bench: {error}")
    results = {column.name: run_column(column, sizes, args) for column in columns}
    verdicts = Verdicts([*results.values(), *known])
    print(report.write(args.out, columns, pairs, results, verdicts, args.limit))
    print(f"\nThe report, the profiles and the rows are in {args.out}.")


if __name__ == "__main__":
    main()
