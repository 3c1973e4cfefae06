"""make bench: its judge, its verdicts, its profiles, and a whole run with the installed peers."""

import gzip
import math
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from models import FOLDER, OPTIMA

BENCH = Path(os.environ["srcdir"]) / "drivers/bench"
sys.path.insert(0, str(BENCH))
import columns  # noqa: E402
import profiles  # noqa: E402
import report  # noqa: E402
import runs  # noqa: E402
import tables  # noqa: E402


def judge(*point):
    command = ["drivers/bench/judge", FOLDER / "can.nl"]
    data = struct.pack(f"{len(point)}d", *point)
    return list(map(float, subprocess.check_output(command, input=data).split()))


class Bench(unittest.TestCase):
    def test_the_judge_tells_the_optimum_from_other_points(self):
        radius = 1 / math.sqrt(0.8 * math.pi)
        dual = (2 * radius + 0.8) / (0.8 * radius)
        objective, violation, error = judge(radius, 0.8, dual)
        self.assertAlmostEqual(objective, OPTIMA["can"])
        self.assertLess(max(violation, error), 1e-12)
        self.assertGreater(judge(radius, 0.8, -dual)[2], 0.1)
        self.assertGreater(judge(1, 0.8, dual)[2], 0.1)
        self.assertAlmostEqual(judge(radius, 0.4, dual)[1], 0.5)
        self.assertEqual(judge(radius)[1], math.inf)

    def test_only_a_claim_that_holds_is_solved(self):
        def run(name, code, objective, violation, error):
            return runs.Run(name, code, 0, objective, violation, error)

        cases = [
            run("verified", 0, 1, 0, 1e-7),
            run("known", 100, 2, 0, 1),
            run("loose", 0, 3, 1e-5, 0),
            run("infeasible", 0, 4, 1e-3, 0),
            run("not stationary", 0, 5, 0, 1),
            run("offered well", runs.OFFERED, 7, 0, 0),
            run("offered in vain", runs.OFFERED, 8, 1, 1),
            run("unclaimed", 500, 6, 0, 0),
        ]
        table = {case.name: case for case in cases}
        verdicts = tables.Verdicts([table, {"known": run("known", 0, 2 + 1e-7, 0, 0)}])
        self.assertEqual(list(verdicts.solved(table)), ["verified", "known", "offered well"])
        self.assertEqual(verdicts.false_claims(table), ["infeasible", "not stationary"])

    def test_a_pair_is_compared_where_both_reach_one_minimum(self):
        def table(**runs_by_name):
            return {
                name: runs.Run(name, 0, seconds - tables.START_UP, objective, values=values)
                for name, (objective, values, seconds) in runs_by_name.items()
            }

        solved = {
            "a": table(p=(1, 2, 1), q=(2, 9, 1), low=(0, 99, 27), alone=(0, 1, 1), out=(0, 1, 1)),
            "b": table(p=(1, 8, 1), q=(2 + 1e-5, 9, 1), low=(1, 1, 1), out=(0, 50, 1)),
        }
        given = {("a", "b"): {"p", "q", "low", "alone", "unsolved"}}
        row = tables.comparison(given, solved, {"a", "b"}).splitlines()[2]
        cells = [cell.strip() for cell in row.split("|")[2:-1]]
        self.assertEqual(cells, ["4 : 3", "1 : 0", "1 : 0", "2", "0.500", "1.00", "-", "3.00"])
        self.assertRegex(tables.comparison(given, solved, {"a"}), r" - \|$")

    def test_the_halves_alternate_by_name(self):
        self.assertEqual(report.halves(set("edcba")), [set("ace"), set("bd")])

    def test_a_column_adds_to_the_options_of_its_base(self):
        command = Path("drivers/hsqpf")
        texts = [text for experiment in columns.EXPERIMENTS.values() for text in experiment]
        named = {column.name: column for column in columns.own_columns(command, texts)}
        self.assertEqual(named["sparse-paper"].options[1:], ["engine=sparse", "preset=paper"])
        self.assertEqual((named["sparse-paper"].base, named["sparse"].base), ("sparse", "hsqpf"))
        for text in "no colon", "hsqpf: tol=1e-3", "a: no_such_base tol=1e-3":
            with self.subTest(text), self.assertRaises(ValueError):
                columns.own_columns(command, [text])

    def test_a_profile_compares_with_the_cheapest_solver(self):
        factors = profiles.factors({"a": {"p": 10, "q": 4, "r": 7}, "b": {"p": 5, "q": 16}})
        self.assertEqual(factors, {"a": [1, 1, 2], "b": [1, 4]})
        # Of four problems, one at a factor of 1 and two at 4: a third of the way to 64.
        self.assertEqual(profiles.curve(factors["b"], 4), "M60 231.0H200V166.0H480")

    def test_the_limit_on_time_is_told_from_a_crash(self):
        def code(script):
            problem, limits = runs.Problem(FOLDER / "can.nl"), runs.Limits(60, 0)
            return runs.solve(["sh", "-c", script], [], problem, Path(), limits).code

        self.assertEqual(code("ulimit -c 0; kill -XCPU $$"), runs.TIMED_OUT)
        self.assertEqual(code("kill -KILL $$"), runs.CRASHED)
        self.assertEqual(code('echo nonsense > "$0.sol"'), runs.CRASHED)

    def test_a_whole_run(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            shutil.copy(FOLDER / "can.nl", folder)
            (folder / "fence.nl.gz").write_bytes(gzip.compress((FOLDER / "fence.nl").read_bytes()))
            command = [sys.executable, "-B", BENCH / "bench.py", folder, "--out", folder]
            flags = ["--memory", "0", "--column", "composite: steps=composite"]
            subprocess.run([*command, *flags], check=True)
            results = {path.stem: runs.read_table(path) for path in folder.glob("*.tsv")}
            for plot in "values.svg", "time.svg":
                words = [element.text for element in ElementTree.parse(folder / plot).iter()]
                self.assertIn("composite", words)
            self.assertRegex((folder / "report.md").read_text(), r"\| hsqpf +\| +2 \| +2 \| +0 \|")
        for solver, table in results.items():
            with self.subTest(solver):
                self.assertAlmostEqual(table["can"].objective, OPTIMA["can"], delta=1e-5)
                self.assertAlmostEqual(table["fence"].objective, -OPTIMA["fence"], delta=1e-5)
                self.assertLess(max(run.error for run in table.values()), 1e-4)
                self.assertGreater(table["can"].values, 1)
        self.assertGreater(results["hsqpf"]["can"].alternative, 0)
        self.assertEqual(results["composite"]["can"].alternative, 0)
        self.assertGreater(results["composite"]["can"].composite, 0)


if __name__ == "__main__":
    unittest.main()
