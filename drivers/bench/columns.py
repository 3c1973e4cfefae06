"""The solvers of a run: hsqpf under various options, and the peers that are installed."""

import importlib.metadata
import math
import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

SMALL = 200  # variables plus constraints
DEFAULTS = "hsqpf"  # the name of the column that has no options

ENGINES = {
    "dense": "engine=dense",
    "sparse": "engine=sparse",
    "krylov": "engine=krylov jacobian=products hessian=products",
}
REFINEMENTS = (
    "correction damping escape extrapolation fast_radius least_squares newton_restoration scaling"
).split()

# In the form of --column.
EXPERIMENTS = {
    "hybrid": [
        column
        for engine, options in ENGINES.items()
        for column in (
            f"{engine}: {options}",
            f"{engine}-composite: {engine} steps=composite",
            f"{engine}-paper: {engine} preset=paper",
        )
    ],
    "refinements": [*(f"no-{name}: {name}=no" for name in REFINEMENTS), "no-restarts: restarts=0"],
}


@dataclass
class Column:
    name: str
    program: list[str]
    remark: str  # its tolerances, or its options
    options: list[str] = field(default_factory=list)
    base: str = ""  # the column of hsqpf's that this one varies
    peer: bool = False
    largest: float = math.inf  # size of a problem that it is given
    slowness: int = 1  # the factor of its limit on time; its times count only if this is 1


def uno_column(remote: Path) -> Column | None:
    try:
        version = importlib.metadata.version("unopy")
    except importlib.metadata.PackageNotFoundError:
        return None
    script, slowness = Path(__file__).with_name("peers") / "uno.py", 3
    remark = (
        f"Uno's filtersqp preset from unopy {version}, with tolerances of 1e-6 in the 2-norm. It"
        " is not told which constraints are linear. Each evaluation passes through Python and a"
        f" pipe, so its times are not comparable, and its limit on time is {slowness} times as long"
    )
    program = [sys.executable, "-B", str(script), str(remote)]
    return Column("uno", program, remark, peer=True, slowness=slowness)


def installed_peers(build: Path) -> dict[str, Column]:
    folder = build / "drivers/bench/peers"

    def compiled(name: str, remark: str, *options: str, largest: float = math.inf) -> Column | None:
        program = folder / name.partition("-")[0]
        column = Column(name, [str(program)], remark, [*options], peer=True, largest=largest)
        return column if program.exists() else None

    peers = [
        compiled("ipopt", "Ipopt's defaults: tol = 1e-8, constr_viol_tol = 1e-4"),
        compiled("ipopt-1e-6", "Ipopt matched to hsqpf: tol = constr_viol_tol = 1e-6", "tol=1e-6"),
        compiled("ipopt-lbfgs", "Ipopt's limited-memory Hessian", "hessian=quasi-newton"),
        compiled(
            "slsqp",
            "NLopt's SLSQP, to a relative step of 1e-8, since it has no test of optimality. It uses"
            f" no Hessians, and is dense, so it gets problems of up to n + m = {SMALL}",
            largest=SMALL,
        ),
        uno_column(folder / "remote"),
    ]
    return {peer.name: peer for peer in peers if peer}


def check_options(column: Column) -> None:
    """The command reads its options before its model, which here is no model at all."""
    probe = [*column.program, os.devnull, *column.options]
    complaint = subprocess.run(probe, capture_output=True, text=True, check=False).stderr
    if "cannot read" not in complaint:
        raise ValueError(f"column {column.name}: {complaint.strip()}")


def own_columns(command: Path, texts: list[str]) -> list[Column]:
    """hsqpf's defaults, and then a column for each 'NAME: [BASE] OPTIONS'."""
    remark = "hsqpf's defaults: tol = feas_tol = 1e-6"
    columns = {DEFAULTS: Column(DEFAULTS, [str(command)], remark)}
    for text in texts:
        name, colon, rest = (part.strip() for part in text.partition(":"))
        if not colon or not re.fullmatch(r"\w[\w.+=-]*", name):
            raise ValueError(f"'{text}' is not 'NAME: OPTIONS' with a NAME fit for a file")
        if name in columns:
            raise ValueError(f"two columns are named {name}")
        words = shlex.split(rest)
        base = columns[words.pop(0) if words and words[0] in columns else DEFAULTS]
        options = base.options + words
        remark = f"hsqpf with {' '.join(options) or 'its defaults'}"
        columns[name] = Column(name, base.program, remark, options, base.name)
    for column in columns.values():
        column.options = ["outlev=1", *column.options]
        check_options(column)
    return list(columns.values())
