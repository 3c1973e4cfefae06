"""uno.py REMOTE STUB -AMPL: Uno's filtersqp preset.

The program REMOTE (remote.c) evaluates the model, counts, and writes the .sol file. unopy cannot be
told which constraints are linear, and it calls Python for each evaluation: the counts can be
compared with other solvers', but the times cannot.
"""

import subprocess
import sys
from typing import Any

import numpy as np
import unopy

Array = Any
FINISH, VALUES, GRADIENT, HESSIAN = 0, 1, 2, 6
OFFERED = 199  # as in peer.h
TOLERANCE = 1e-6  # the preset's own, and hsqpf's


class RemoteModel:
    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.n, self.m, jac_count, hess_count = map(int, self.receive(np.intc, 4))
        self.lower, self.upper = self.receive(np.double, 2 * (self.n + self.m)).reshape(2, -1)
        self.start = self.receive(np.double, self.n)
        self.jac_pattern = self.receive(np.intc, 2 * jac_count).reshape(2, jac_count)
        self.hess_pattern = self.receive(np.intc, 2 * hess_count).reshape(2, hess_count)
        self.lengths = {VALUES: 1 + self.m, GRADIENT: self.n + jac_count, HESSIAN: hess_count}

    def receive(self, kind: type, count: int) -> Array:
        assert self.process.stdout
        return np.frombuffer(self.process.stdout.read(count * np.dtype(kind).itemsize), kind)

    def send(self, request: int, x: Array, sigma: float, y: Array) -> None:
        assert self.process.stdin
        reals = np.concatenate([x[: self.n], [sigma], y[: self.m]])
        self.process.stdin.write(np.intc(request).tobytes() + reals.tobytes())
        self.process.stdin.flush()

    def ask(self, request: int, x: Array, sigma: float = 0, y: Array = None) -> Array:
        self.send(request, x, sigma, np.zeros(self.m) if y is None else y)
        (evaluated,) = self.receive(np.intc, 1)
        answer = self.receive(np.double, self.lengths[request])
        if not evaluated:
            raise ArithmeticError("the model cannot be evaluated here")
        return answer


def fill(target: Array, values: Array) -> None:
    target[: len(values)] = values


def describe(remote: RemoteModel) -> Any:
    n, m, ask = remote.n, remote.m, remote.ask
    model = unopy.Model(
        unopy.PROBLEM_NONLINEAR, n, remote.lower[:n], remote.upper[:n], unopy.ZERO_BASED_INDEXING
    )
    model.set_objective(
        unopy.MINIMIZE, lambda x: ask(VALUES, x)[0], lambda x, g: fill(g, ask(GRADIENT, x)[:n])
    )
    if m:
        model.set_constraints(
            m,
            lambda x, c: fill(c, ask(VALUES, x)[1:]),
            remote.lower[n:],
            remote.upper[n:],
            remote.jac_pattern.shape[1],
            *remote.jac_pattern,
            lambda x, nonzeros: fill(nonzeros, ask(GRADIENT, x)[n:]),
        )
    model.set_lagrangian_hessian(
        remote.hess_pattern.shape[1],
        unopy.LOWER_TRIANGLE,
        *remote.hess_pattern,
        lambda x, sigma, y, nonzeros: fill(nonzeros, ask(HESSIAN, x, sigma, y)),
    )
    model.set_lagrangian_sign_convention(unopy.MULTIPLIER_POSITIVE)
    model.set_initial_primal_iterate(remote.start)
    return model


def solve_code(result: Any) -> int:
    if result.optimization_status == unopy.OptimizationStatus.ITERATION_LIMIT:
        return 400
    codes = {
        "FEASIBLE_KKT_POINT": 0,
        "FEASIBLE_FJ_POINT": OFFERED,
        "FEASIBLE_SMALL_STEP": OFFERED,
        "INFEASIBLE_STATIONARY_POINT": 200,
        "UNBOUNDED_OBJECTIVE": 300,
        "DIVERGING_ITERATE": 300,
    }
    return codes.get(result.solution_status.name, 500)


def main() -> None:
    remote = RemoteModel(sys.argv[1:])
    solver = unopy.UnoSolver()
    solver.set_preset("filtersqp")
    solver.set_option("logger", "SILENT")
    for option in "primal_tolerance", "dual_tolerance":
        solver.set_option(option, TOLERANCE)
    result = solver.optimize(describe(remote))
    x, y = np.array(result.primal_solution), np.array(result.constraint_dual_solution)
    remote.send(FINISH, x, solve_code(result), y)
    sys.exit(remote.process.wait())


if __name__ == "__main__":
    main()
