"""Pyomo solves through the command, which it finds on the PATH; $HSQPF names an installed one."""

import os
import re
import sys
import unittest
from pathlib import Path

try:
    import pyomo.environ as pyo
except ImportError:
    sys.exit(77)

COMMAND = Path(os.environ.get("HSQPF", "drivers/hsqpf")).resolve()
os.environ["PATH"] = f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}"
Outcome = pyo.TerminationCondition


def solve(model, **keywords):
    return pyo.SolverFactory("asl:hsqpf").solve(model, **keywords).solver


def count(result, kind):
    return int(re.search(rf"{kind}=(\d+)", result.message)[1])


def logarithms(sense):
    """Maximises log a + 2 log b + c - 3d - e^2, or minimises its negative. The optimum is
    (2, 4, 2, 1, 2), with one active constraint and one active bound on each side."""
    m = pyo.ConcreteModel()
    m.a = pyo.Var(bounds=(0.1, None), initialize=1)
    m.b = pyo.Var(bounds=(0.1, None), initialize=1)
    m.c = pyo.Var(bounds=(None, 2), initialize=0)
    m.d = pyo.Var(bounds=(1, None), initialize=2)
    m.e = pyo.Var(initialize=3)
    m.budget = pyo.Constraint(expr=m.a + m.b <= 6)
    m.floor = pyo.Constraint(expr=m.e**3 >= 8)
    gain = pyo.log(m.a) + 2 * pyo.log(m.b) + m.c - 3 * m.d - m.e**2
    m.objective = pyo.Objective(expr=gain if sense == pyo.maximize else -gain, sense=sense)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    m.hsqpf_zL_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.hsqpf_zU_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


class Client(unittest.TestCase):
    def test_the_solver_is_available_with_a_version(self):
        solver = pyo.SolverFactory("asl:hsqpf")
        self.assertTrue(solver.available())
        self.assertGreaterEqual(solver.version(), (1, 0, 0))

    def test_duals_are_derivatives_of_the_optimum_in_either_sense(self):
        for sense, sign in (pyo.maximize, 1), (pyo.minimize, -1):
            m = logarithms(sense)
            self.assertEqual(solve(m).termination_condition, Outcome.optimal)
            for found, expected in [
                *zip((v.value for v in (m.a, m.b, m.c, m.d, m.e)), (2, 4, 2, 1, 2), strict=True),
                (m.dual[m.budget], sign * 3 / 6),
                (m.dual[m.floor], sign * -1 / 3),
                (m.hsqpf_zU_out[m.c], sign * 1),
                (m.hsqpf_zL_out[m.d], sign * -3),
                (m.hsqpf_zL_out.get(m.a, 0), 0),
            ]:
                self.assertAlmostEqual(found, expected, delta=1e-4)

    def test_a_warm_start_at_the_solution_evaluates_once(self):
        for sense in pyo.maximize, pyo.minimize:
            m = logarithms(sense)
            solve(m, options={"tol": 1e-9})
            m.hsqpf_zL_in = pyo.Suffix(direction=pyo.Suffix.EXPORT)
            m.hsqpf_zU_in = pyo.Suffix(direction=pyo.Suffix.EXPORT)
            m.hsqpf_zL_in.update(m.hsqpf_zL_out)
            m.hsqpf_zU_in.update(m.hsqpf_zU_out)
            result = solve(m)
            self.assertEqual(result.termination_condition, Outcome.optimal)
            self.assertEqual((count(result, "values"), count(result, "gradients")), (1, 1))

    def test_an_infeasible_model_names_its_conflict(self):
        m = logarithms(pyo.maximize)
        m.greed = pyo.Constraint(expr=m.a * m.b >= 10)
        result = solve(m, symbolic_solver_labels=True, load_solutions=False)
        self.assertEqual(result.termination_condition, Outcome.infeasible)
        conflict = re.search(r"worst first.*?objective=", result.message)[0]
        self.assertRegex(conflict, "budget|greed")
        self.assertNotIn("floor", conflict)

    def test_an_unbounded_model(self):
        m = logarithms(pyo.maximize)
        m.c.setub(None)
        self.assertEqual(solve(m, load_solutions=False).termination_condition, Outcome.unbounded)

    def test_options_arrive(self):
        result = solve(logarithms(pyo.minimize), options={"hessian": "quasi-newton"})
        self.assertEqual(result.termination_condition, Outcome.optimal)
        self.assertEqual(count(result, "hessians"), 0)
        result = solve(logarithms(pyo.minimize), options={"max_iter": 1}, load_solutions=False)
        self.assertEqual(result.termination_condition, Outcome.maxIterations)

    def test_refusals_arrive_with_their_cause(self):
        m = logarithms(pyo.minimize)
        result = solve(m, options={"max_itr": 1}, load_solutions=False)
        self.assertEqual(result.termination_condition, Outcome.internalSolverError)
        self.assertIn("the nearest is max_iter", result.message)
        m.d.domain = pyo.Integers
        self.assertIn("integer variables", solve(m, load_solutions=False).message)


if __name__ == "__main__":
    unittest.main()
