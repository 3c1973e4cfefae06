"""The table in docs/options.md is `hsqpf -=`. With --write, makes it so."""

import os
import re
import subprocess
import sys
from pathlib import Path

HEADER = "| Option | Values | Default | With `preset=paper` | Meaning |\n|---|---|---|---|---|\n"
LINE = re.compile(r"(\w+) +(.+) \[([^;]+); default ([^;]+)(?:; paper (.+))?\]")


def table():
    listing = subprocess.run(["drivers/hsqpf", "-="], capture_output=True, text=True, check=True)
    rows = []
    for line in listing.stdout.splitlines():
        name, meaning, values, default, paper = LINE.fullmatch(line).groups("")
        rows.append(f"| `{name}` | {values} | {default} | {paper} | {meaning} |\n")
    return HEADER + "".join(rows)


page = Path(os.environ["srcdir"]) / "docs/options.md"
text = page.read_text()
wanted = text[: text.index(HEADER)] + table()
if "--write" in sys.argv:
    page.write_text(wanted)
elif text != wanted:
    sys.exit("docs/options.md differs from hsqpf -=: run make options-manual")
