"""One solver on one problem: running it by AMPL's protocol, judging its answer, keeping the row."""

import csv
import gzip
import math
import os
import re
import resource
import signal
import struct
import subprocess
import tempfile
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path

# Beside AMPL's solve codes. OFFERED: a peer could go no further, and claims nothing of its point.
OFFERED, TIMED_OUT, CRASHED = 199, 598, 599


@dataclass
class Run:
    name: str
    code: int = CRASHED
    seconds: float = 0.0
    # From the judge.
    objective: float = math.nan
    violation: float = math.inf
    error: float = math.inf
    # From the solver's own words; only hsqpf gives those after the products.
    values: int = 0
    gradients: int = 0
    hessians: int = 0
    products: int = 0
    iterations: int = 0
    alternative: int = 0
    composite: int = 0
    restoration: int = 0
    curvature: int = 0
    rejected: int = 0
    factorizations: int = 0


COUNTS = [field.name for field in fields(Run) if field.type is int and field.name != "code"]
Table = dict[str, Run]


def read_table(path: Path) -> Table:
    kinds = {field.name: type(getattr(Run(""), field.name)) for field in fields(Run)}
    with path.open(newline="") as file:
        return {
            row["name"]: Run(**{key: kinds[key](row[key]) for key in row if key in kinds})
            for row in csv.DictReader(file, delimiter="\t")
        }


def write_table(path: Path, table: Table) -> None:
    with path.open("w", newline="") as file:
        names = [field.name for field in fields(Run)]
        writer = csv.DictWriter(file, names, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(map(asdict, table.values()))


@dataclass(frozen=True)
class Problem:
    path: Path  # of a .nl or a .nl.gz file

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".gz").removesuffix(".nl")

    def read(self, size: int = -1) -> bytes:
        with gzip.open(self.path) if self.path.suffix == ".gz" else self.path.open("rb") as file:
            return file.read(size)

    def size(self) -> int:
        """Variables plus constraints. Raises ValueError if this is no .nl file."""
        try:
            n, m = self.read(4096).splitlines()[1].split()[:2]
            return int(n) + int(m)
        except (OSError, EOFError, IndexError, ValueError) as error:
            raise ValueError(f"{self.path} is not a .nl file") from error


def read_binary_solution(data: bytes) -> tuple[str, bytes, int]:
    records, at = [], 0
    while at < len(data):
        (length,) = struct.unpack_from("i", data, at)
        records.append(data[at + 4 : at + 4 + length])
        at += length + 8
    options = [record.startswith(b"Options") for record in records].index(True)
    duals, variables, result = records[options + 1 : options + 4]
    message = b" ".join(records[1:options]).decode("latin-1")
    return message, variables + duals, struct.unpack("2i", result)[1]


def read_solution(data: bytes) -> tuple[str, bytes, int]:
    """A .sol file's message, its variables and duals as raw doubles, and its solve code."""
    if data[4:10] == b"binary":
        return read_binary_solution(data)
    message, _, rest = data.decode("latin-1").partition("\nOptions\n")
    words = rest.split()
    end = words.index("objno")
    options = int(words[0]) - 2 * (words[2] == "3")  # a tolerance then counts as two more
    _, m, _, n = map(int, words[1 + options :][:4])
    point = words[end - n : end] + words[end - n - m : end - n]
    return message, struct.pack(f"{len(point)}d", *map(float, point)), int(words[end + 2])


@dataclass(frozen=True)
class Limits:
    seconds: int  # of CPU time
    memory: int  # in bytes; 0 for no limit


def execute(command: list[str], log: Path, limits: Limits) -> tuple[float, int | None]:
    """Returns the CPU seconds, and the signal that ended the command: SIGXCPU at the limit."""
    with log.open("wb") as output:
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    seconds = limits.seconds
    with suppress(ProcessLookupError):
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (seconds, seconds + 1))
        resource.prlimit(child.pid, resource.RLIMIT_CORE, (0, 0))
        if limits.memory:
            resource.prlimit(child.pid, resource.RLIMIT_AS, (limits.memory,) * 2)
    # A deadlock uses no CPU time.
    watchdog = threading.Timer(10 * seconds, child.send_signal, [signal.SIGXCPU])
    watchdog.start()
    _, child.returncode, usage = os.wait4(child.pid, 0)
    watchdog.cancel()
    ending = os.WTERMSIG(child.returncode) if os.WIFSIGNALED(child.returncode) else None
    return round(usage.ru_utime + usage.ru_stime, 4), ending


def solve(
    program: list[str], options: list[str], problem: Problem, judge: Path, limits: Limits
) -> Run:
    run = Run(problem.name)
    with tempfile.TemporaryDirectory() as folder:
        stub = Path(folder) / "problem"
        log = stub.with_suffix(".log")
        stub.with_suffix(".nl").write_bytes(problem.read())
        run.seconds, ending = execute([*program, str(stub), "-AMPL", *options], log, limits)
        if ending:
            run.code = TIMED_OUT if ending == signal.SIGXCPU else CRASHED
            return run
        try:
            message, point, run.code = read_solution(stub.with_suffix(".sol").read_bytes())
        except (OSError, ValueError, IndexError, struct.error):
            return run
        verdict = subprocess.run([judge, stub], input=point, capture_output=True, check=False)
        words = log.read_text("latin-1") + message
    if verdict.returncode == 0:
        run.objective, run.violation, run.error = map(float, verdict.stdout.split())
    for key, count in re.findall(rf"\b({'|'.join(COUNTS)})=(\d+)", words):
        setattr(run, key, int(count))
    return run
