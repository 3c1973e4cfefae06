"""The hsqpf command, as a person and as AMPL's protocol use it."""

import fcntl
import os
import random
import re
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from models import FOLDER, OPTIMA

HSQPF = Path("drivers/hsqpf").resolve()
CAN = (FOLDER / "can.nl").read_text()

# Minimise x^2 + y^2 subject to x + y = 1 and x + y = 1.
TWICE = """g3 1 1 0\n 2 2 1 0 2\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 4 2\n 0 0\n 0 0 0 0 0
C0\nn0\nC1\nn0\nO0 0\no0\no5\nv0\nn2\no5\nv1\nn2\nr\n4 1\n4 1\nb\n3\n3\nk1\n2
J0 2\n0 1\n1 1\nJ1 2\n0 1\n1 1\nG0 2\n0 0\n1 0\n"""


def figure(output, name):
    return float(re.findall(rf"\b{name}=(\S+)", output)[-1])


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def hsqpf(self, *arguments, status=0, variable=""):
        done = subprocess.run(
            [HSQPF, *arguments],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "hsqpf_options": variable},
            cwd=self.folder,
        )
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    def solution(self, model, *options):
        """The .sol file's message, its numbers, and its solve code."""
        self.hsqpf(model.with_suffix(""), "-AMPL", *options)
        message, rest = model.with_suffix(".sol").read_text("utf-8").split("\n\nOptions\n")
        return message, rest, int(re.search(r"^objno 0 (\d+)$", rest, re.M)[1])


class Solving(Case):
    def test_each_model_reaches_its_optimum(self):
        for name, optimum in OPTIMA.items():
            with self.subTest(name):
                output = self.hsqpf(FOLDER / f"{name}.nl")
                self.assertAlmostEqual(figure(output, "objective"), optimum, delta=1e-5)

    def test_each_form_of_derivative_is_answered_and_counted(self):
        forms = {
            "": "gradients hessians",
            "jacobian=dense hessian=dense": "gradients hessians",
            "jacobian=products hessian=products": "gradients products",
            "jacobian=products hessian=products jacobian_pattern=yes hessian_pattern=yes": (
                "gradients products"
            ),
            "jacobian=products hessian=products engine=krylov": "gradients products",
            "jacobian=adjoint hessian=quasi-newton": "gradients products",
            "hessian=quasi-newton": "gradients",
            "jacobian=differences": "",
        }
        for options, used in forms.items():
            with self.subTest(options):
                output = self.hsqpf(FOLDER / "fence.nl", options, "check_derivatives=yes tol=1e-5")
                self.assertAlmostEqual(figure(output, "objective"), OPTIMA["fence"], delta=1e-4)
                for kind in "gradients", "hessians", "products":
                    self.assertEqual(figure(output, kind) > 0, kind in used, kind)

    def test_outlev_chooses_what_is_printed(self):
        outputs = [self.hsqpf(FOLDER / "can.nl", f"outlev={level}") for level in range(4)]
        self.assertEqual(outputs[0], "")
        marks = ["evaluations:", r"iter +values +objective", r"height +0\.8 "]
        for level, output in enumerate(outputs):
            for k, mark in enumerate(marks):
                self.assertEqual(bool(re.search(mark, output)), k < level, (level, mark))

    def test_the_protocol_gets_a_version_a_code_and_the_counts(self):
        self.assertRegex(self.hsqpf("-v"), r"^hsqpf \d+\.\d+\.\d+\n$")
        model = self.write("can.nl", CAN)
        message, _, code = self.solution(model)
        self.assertEqual(code, 0)
        self.assertRegex(message, r"evaluations: values=\d+ gradients=\d+ hessians=\d+ products=0$")
        for option, limit in ("max_iter=0", 400), ("max_evals=1", 401), ("max_time=0", 402):
            self.assertEqual(self.solution(model, option)[2], limit)
            self.hsqpf(model, option, status=4)

    def test_line_ends_and_folder_names_change_nothing(self):
        clean = self.solution(self.write("can.nl", CAN))
        self.assertEqual(self.solution(self.write("dos.nl", CAN.replace("\n", "\r\n"))), clean)
        self.assertEqual(self.solution(self.write("my modèles #1/ca n.nl", CAN)), clean)


class Diagnosing(Case):
    def test_conflicts_bear_the_models_names(self):
        model = self.write("narrow.nl", CAN.replace("2 0.01\t#radius", "0 0.01 0.1"))
        self.assertIn("in conflict: 1\n", self.hsqpf(model, status=2))
        self.write("narrow.row", "\ufefflitre\r\narea\r\n")
        self.assertIn("worst first: litre\n", self.hsqpf(model, status=2))

    def test_redundant_equalities_bear_the_models_names(self):
        self.write("twice.row", "once\nagain\nsquare\n")
        output = self.hsqpf(self.write("twice.nl", TWICE))
        self.assertRegex(output, r"redundant equalities: (once|again)\n")

    def test_a_failed_evaluation_names_the_constraint_and_the_function(self):
        self.write("root.row", "litre\r\narea\r\n")
        model = self.write("root.nl", CAN.replace("C0\t#volume\n", "C0\no39\no16\n"))
        self.assertRegex(self.hsqpf(model, status=5), r"constraint litre: can't evaluate sqrt")
        self.assertEqual(self.solution(model)[2], 510)


class Refusing(Case):
    def refused(self, model, cause, *options):
        self.assertIn(cause, self.hsqpf(model, *options, status=6))
        message, _, code = self.solution(model, *options)
        self.assertIn(cause, message)
        self.assertEqual(code, 511)

    def test_bad_files(self):
        self.refused(self.folder / "absent.nl", "No such file")
        self.refused(self.write("empty.nl", ""), "empty")
        self.refused(self.write("source.nl", "var x;\nminimize f: x^2;\n"), "not a .nl file")
        self.refused(self.write("opcode.nl", CAN.replace("o5\t", "o999\t")), "line 15")
        self.refused(
            self.write("index.nl", CAN.replace("#volume\n0 0\n", "\n7 0\n")), "cannot read"
        )
        self.refused(self.write("crossed.nl", CAN.replace("0 0.01 0.8", "0 2 1")), "variable 2")
        for count in "-1", "1000000000":
            header = CAN.replace(" 0 0 0 0 0\t# common", f" {count} 0 0 0 0\t#")
            self.refused(self.write("header.nl", header), "header's counts")

    def test_a_file_cut_short_anywhere(self):
        lines = CAN.splitlines(keepends=True)
        for count in range(1, len(lines)):
            with self.subTest(count):
                cut = self.write("cut.nl", "".join(lines[:count]))
                self.assertIn("cannot read", self.hsqpf(cut, status=6))

    def test_integer_variables(self):
        integer = CAN.replace(" 0 0 0 0 0 \t# discrete", " 0 0 1 0 0 \t#")
        self.refused(self.write("integer.nl", integer), "integer variables")

    def test_bad_options(self):
        model = self.write("can.nl", CAN)
        self.refused(model, "the nearest is checkpoint", "chekpoint=x")
        self.refused(model, "outlev", "outlev=7")
        self.refused(model, "-ampl: there is no such flag", "-ampl")
        self.refused(model, "other.nl: a second model", "other.nl")
        sizes_but_no_point = "3\n1\n1\n0\n1\n0\n2\n0\nobjno 0 511\n"
        self.assertEqual(self.solution(model, "tol=x")[1], sizes_but_no_point)
        self.refused(model, "absent.opt: No such file", "options=absent.opt")
        self.write("loop.opt", "options=loop.opt")
        self.refused(model, "cannot name another", "options=loop.opt")
        self.assertIn("hsqpf_options: option tol", self.hsqpf(model, status=6, variable="tol=x"))
        self.assertIn("usage", self.hsqpf(status=6))


class Options(Case):
    def test_arguments_override_their_file_which_overrides_the_variable(self):
        def iterations(*arguments, variable=""):
            output = self.hsqpf(FOLDER / "electrons.nl", *arguments, status=4, variable=variable)
            return figure(output, "iterations")

        self.write("my #2, é.opt", "# saved by Notepad\r\nMAX_ITER 2\r\n".encode("utf-16"))
        self.assertEqual(iterations(variable="max_iter=1"), 1)
        self.assertEqual(iterations(variable='options="my #2, é.opt"'), 2)
        self.assertEqual(iterations("options=my #2, é.opt", variable="max_iter=1"), 2)
        self.assertEqual(iterations("max_iter", "=", "3", "options=my #2, é.opt"), 3)

    def test_options_may_come_before_the_model(self):
        self.hsqpf("max_iter=0", self.write("r=1/can.nl", CAN), status=4)


class Checkpoints(Case):
    """A trust region that cannot grow makes the log longer than a small pipe holds. A solve whose
    log is not read then cannot end, so every signal arrives in the middle of one."""

    PIPE = 4096
    SLOW = ["radius=2e-3 gamma_2=1 fast_radius=no"]

    def setUp(self):
        super().setUp()
        self.model = self.write("can.nl", CAN)
        self.state = self.folder / "my state"
        self.options = [*self.SLOW, f"checkpoint={self.state}"]
        self.clean = self.solution(self.model, *self.SLOW)
        self.assertGreater(figure(self.clean[0], "iterations"), 150)

    def interrupt(self, number, lines, *options):
        """Returns the exit status and the log."""
        if not hasattr(fcntl, "F_SETPIPE_SZ") or os.sysconf("SC_PAGE_SIZE") > self.PIPE:
            self.skipTest("this system has no small pipes")
        reader, writer = os.pipe()
        fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, self.PIPE)
        child = subprocess.Popen([HSQPF, self.model, *self.options, *options], stdout=writer)
        os.close(writer)
        with open(reader, "rb", buffering=0) as log:
            text = b"".join(log.readline() for _ in range(lines))
            child.send_signal(number)
            text += log.read()
        return child.wait(), text.decode()

    def finish(self):
        """Resumes, to the same bits as a solve that was never stopped. Returns its values."""
        message, numbers, _ = self.solution(self.model, *self.options)
        self.assertEqual(numbers, self.clean[1])
        self.assertEqual(figure(message, "iterations"), figure(self.clean[0], "iterations"))
        return figure(message, "values")

    def test_sigint_and_sigterm_repeat_no_evaluation(self):
        values = 0
        for number in signal.SIGINT, signal.SIGTERM:
            status, log = self.interrupt(number, 8, "checkpoint_interval=inf")
            self.assertEqual(status, 4, log)
            values += figure(log, "values")
        self.assertEqual(values + self.finish(), figure(self.clean[0], "values"))

    def test_sigkill_loses_nothing_that_was_logged(self):
        seeded, logged = random.Random(1), 0
        for _ in range(6):
            status, log = self.interrupt(
                signal.SIGKILL, seeded.randint(5, 12), "checkpoint_interval=0"
            )
            self.assertIn(status, (-signal.SIGKILL, 0), log)
            counts = [int(count) for count in re.findall(r"^ *\d+ +(\d+) ", log, re.M)]
            self.assertGreaterEqual(counts[0], logged)
            logged = counts[-1]
        self.assertLessEqual(logged + self.finish(), figure(self.clean[0], "values"))

    def test_a_limit_can_be_raised(self):
        before = figure(self.hsqpf(self.model, *self.options, "max_iter=20", status=4), "values")
        self.assertEqual(before + self.finish(), figure(self.clean[0], "values"))

    def test_a_checkpoint_that_does_not_fit_is_refused_and_kept(self):
        self.hsqpf(self.model, *self.options, "max_iter=2", status=4)
        saved = self.state.read_bytes()
        other = self.write("other.nl", CAN.replace("n6.28", "n6.29"))
        for model, content in (other, saved), (self.model, saved[:-9]), (self.model, b"notes\n"):
            self.state.write_bytes(content)
            self.assertIn(str(self.state), self.hsqpf(model, *self.options, status=6))
            self.assertEqual(self.state.read_bytes(), content)

    def test_a_folder_that_is_missing_is_refused_before_any_work(self):
        self.assertIn("No such file", self.hsqpf(self.model, "checkpoint=absent/x", status=6))


if __name__ == "__main__":
    unittest.main()
