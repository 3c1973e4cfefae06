"""The README and the manual show only code that the tests run, and point only at what exists.

A block of C or Fortran must be an excerpt of one file under drivers/examples, but for its
indentation; a line of "..." stands for lines that are left out.
"""

import os
import re
import unittest
from pathlib import Path

ROOT = Path(os.environ.get("srcdir", Path(__file__).parents[2]))
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
SUFFIXES = {"c": ".c", "fortran": ".f90"}


def flatten(code: str) -> str:
    """The lines that are not blank, unindented, each between two newlines of its own."""
    return "".join(f"\n{line.strip()}\n" for line in code.splitlines() if line.strip())


def is_excerpt(block: str, source: str) -> bool:
    rest = flatten(source)
    for piece in filter(None, flatten(block).split("\n...\n")):
        _, found, rest = rest.partition(piece)
        if not found:
            return False
    return True


def anchors(markdown: str) -> list[str]:
    headings = re.findall(r"(?m)^#+ (.*)", markdown.lower())
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


class Docs(unittest.TestCase):
    def test_an_excerpt_is_whole_lines_in_order(self) -> None:
        source = "a;\n  b;\n\nc;\nd;\n"
        for block in ["b;\nc;", "a;\n...\nd;"]:
            self.assertTrue(is_excerpt(block, source), block)
        for block in ["a;\nc;", "d;\n...\na;", "b"]:
            self.assertFalse(is_excerpt(block, source), block)

    def test_code_is_an_excerpt_of_an_example(self) -> None:
        blocks = [
            (page, language.lower(), block)
            for page in PAGES
            for language, block in re.findall(r"(?ims)^```(c|fortran)\n(.*?)^```", read(page))
        ]
        self.assertTrue(blocks)
        for page, language, block in blocks:
            with self.subTest(page=page.name):
                examples = (ROOT / "drivers/examples").rglob("*" + SUFFIXES[language])
                self.assertTrue(any(is_excerpt(block, read(file)) for file in examples), block)

    def test_links_lead_to_files_and_headings(self) -> None:
        for page in PAGES:
            for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", read(page)):
                target = page.parent / file if file else page
                with self.subTest(page=page.name):
                    self.assertTrue(target.exists(), file)
                    if anchor:
                        self.assertIn(anchor, anchors(read(target)))

    def test_named_sources_exist(self) -> None:
        source = r"`((?:rc|drivers|test)/[\w/-]*(?:/|\.\w+))`"
        for page in PAGES:
            missing = [p for p in re.findall(source, read(page)) if not (ROOT / p).exists()]
            self.assertEqual(missing, [], page.name)

    def test_constants_and_functions_exist(self) -> None:
        name = r"HSQPF_(?!TEST_)\w+|hsqpf_\w+(?=\()"
        public = read(ROOT / "include/hsqpf.h") + read(ROOT / "include/hsqpf.f90")
        for page in PAGES:
            if page.stem != "architecture":  # which speaks of the insides
                missing = set(re.findall(name, read(page))) - set(re.findall(r"\w+", public))
                self.assertEqual(missing, set(), page.name)

    def test_each_request_and_outcome_has_its_row(self) -> None:
        header = read(ROOT / "include/hsqpf.h")
        codes = header[header.index("/* Requests") : header.index("/* Replies")]
        rows = re.findall(r"(?m)^\| `(HSQPF_\w+)` \| (-?\d+) \|", read(ROOT / "docs/requests.md"))
        self.assertEqual(rows, re.findall(r"(HSQPF_\w+) = (-?\d+)", codes))


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


if __name__ == "__main__":
    unittest.main()
