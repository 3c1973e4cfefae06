"""Writes the .nl, .row and .col files of this folder. Needs Pyomo.

Each model's optimum is known from mathematics, and is given in its docstring.
"""

import math
from itertools import combinations
from pathlib import Path

from pyomo.environ import ConcreteModel, Constraint, Objective, Var, cos, log, maximize, sin, sqrt


def chain(links: int = 12) -> ConcreteModel:
    """A chain of length 2 hangs between hooks 1 apart. Link k from the middle slopes by a multiple
    of k - 1/2, and the span fixes that multiple."""
    m = ConcreteModel()
    joints = range(links + 1)
    m.x = Var(joints, initialize=lambda _, k: k / links)
    m.y = Var(joints, initialize=lambda _, k: k / links * (k / links - 1))
    for k in 0, links:
        m.x[k].fix()
        m.y[k].fix()
    m.link = Constraint(
        joints[1:],
        rule=lambda m, k: (m.x[k] - m.x[k - 1]) ** 2 + (m.y[k] - m.y[k - 1]) ** 2 == 4 / links**2,
    )
    m.height = Objective(expr=sum(m.y[k] for k in joints) / links)
    return m


def can() -> ConcreteModel:
    """The least tin for a litre, in a can at most 0.8 dm high: 2.5 + 2 sqrt(0.8 pi) dm^2."""
    m = ConcreteModel()
    m.radius = Var(bounds=(0.01, None), initialize=1)
    m.height = Var(bounds=(0.01, 0.8), initialize=0.5)
    m.volume = Constraint(expr=math.pi * m.radius**2 * m.height >= 1)
    m.area = Objective(expr=2 * math.pi * m.radius * (m.radius + m.height))
    return m


def electrons(count: int = 12) -> ConcreteModel:
    """Twelve charges on the unit sphere repel one another to the corners of an icosahedron."""
    m = ConcreteModel()

    def spiral(_: ConcreteModel, k: int, axis: int) -> float:
        return (math.cos(k), math.sin(k), 2 * k / count - 1)[axis]

    m.p = Var(range(count), range(3), initialize=spiral)
    m.sphere = Constraint(
        range(count), rule=lambda m, k: sum(m.p[k, a] ** 2 for a in range(3)) == 1
    )
    m.energy = Objective(
        expr=sum(
            1 / sqrt(sum((m.p[j, a] - m.p[k, a]) ** 2 for a in range(3)))
            for j, k in combinations(range(count), 2)
        )
    )
    return m


def fence(sides: int = 8) -> ConcreteModel:
    """The largest field inside a fence of unit panels is regular: n/4 cot(pi/n)."""
    m = ConcreteModel()
    m.heading = Var(range(sides), bounds=(0, 2 * math.pi), initialize=lambda _, k: 0.5 * k)
    m.heading[0].fix()
    m.closed_x = Constraint(expr=sum(cos(m.heading[k]) for k in range(sides)) == 0)
    m.closed_y = Constraint(expr=sum(sin(m.heading[k]) for k in range(sides)) == 0)
    m.convex = Constraint(range(2, sides), rule=lambda m, k: m.heading[k] >= m.heading[k - 1])
    m.area = Objective(
        expr=sum(sin(m.heading[k] - m.heading[j]) for j, k in combinations(range(sides), 2)) / 2,
        sense=maximize,
    )
    return m


def dice() -> ConcreteModel:
    """The die of most entropy whose mean is 4.5: its probabilities form a geometric series. The
    logarithms fail at the bounds."""
    m = ConcreteModel()
    faces = range(1, 7)
    m.p = Var(faces, bounds=(0, 1), initialize=0.5)
    m.total = Constraint(expr=sum(m.p[k] for k in faces) == 1)
    m.mean = Constraint(expr=sum(k * m.p[k] for k in faces) == 4.5)
    m.entropy = Objective(expr=-sum(m.p[k] * log(m.p[k]) for k in faces), sense=maximize)
    return m


if __name__ == "__main__":
    for build in chain, can, electrons, fence, dice:
        model = build()
        model.name = build.__name__
        path = Path(__file__).with_name(f"{build.__name__}.nl")
        model.write(str(path), io_options={"symbolic_solver_labels": True})
