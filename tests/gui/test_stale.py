"""Nothing in the window is left over, or misleads. Arguments: PROGRAM [CLASS[.TEST]]..."""

import re
import sys
import unittest

import accessible
from driver import Window

PROGRAM = sys.argv.pop(1)


def labels(window, pattern):
    return [node.name for node in accessible.showing(window.desktop) if re.search(pattern, node.name)]


def is_in_form(window, name, role=""):
    pane, box = window.box("Problem form"), window.box(name, role)
    return pane[1] <= box[1] and box[1] + box[3] <= pane[1] + pane[3]


class Stale(unittest.TestCase):
    def test_a_new_problem_has_none_of_the_last(self):
        with Window(PROGRAM) as window:
            window.do("view", "level=0.05")
            window.find("Chart: Largest stress")
            window.find("Length", "label")
            window.find("0.28", "label")
            empty = window.home / "empty.btrace"
            empty.write_text("[problem]\ndimension = 2\n")
            window.do("open", empty)
            self.assertRegex(window.settle(), "^failed: ")
            self.assertEqual(labels(window, r"Chart:|Largest stress|^Length|^-?0\.28$|% load|within"), [])

            window.do("new")
            window.find("Largest stress 44.66", "label")
            window.find("Chart: Largest stress")

    def test_the_interval_follows_phi(self):
        with Window(PROGRAM) as window:
            window.find("-0.28", "label")
            for setting in ("mesh.order=6", "mesh.size=0.002", "levelset.phi=10y"):
                window.do("set", setting)
            window.do("solve")
            window.find("-2.8", "label")
            window.do("cancel")
            for setting in ("domain.rim=-2 < x < 2", "levelset.min=", "levelset.max="):
                window.do("set", setting)
            window.wait(lambda: not window.look_for("-2.8", "label"), "the old range to go")

    def test_the_form_scrolls_to_what_matters(self):
        with Window(PROGRAM) as window:
            window.do("new")
            window.do("shape", "cylinder")
            window.do("set", "interior.a=x")
            window.do("set", "interior.b=y")
            window.scroll_to("Add a Point", "button")
            window.click("Add a Point")
            window.expect_text("point p1.at", "a, b".__eq__)
            window.wait(lambda: is_in_form(window, "point p1.at", "text"), "the new point's field")
            self.assertFalse(is_in_form(window, "Membranes", "button"))
            window.do("example", "case2")
            window.settle()
            window.wait(lambda: is_in_form(window, "Membranes", "button"), "the top of the form")

    def test_a_step_has_its_own_numbers(self):
        """Hencky's discs under an eighth of their weight sag half as far."""
        with Window(PROGRAM) as window:
            window.do("example", "hencky; parameters.weight=8; solver.steps=8")
            window.find("Largest displacement 0.1306", "label")
            window.do("view", "step=1")
            line = window.find("At 12.5 % of the load: solved, stress within", "label")
            self.assertIn("Largest displacement 0.0653", line.name)
            window.do("pin")
            window.do("view", "step=last")
            self.assertRegex(window.find("Displacement +", "label").name, r"Displacement \+(99\.9|100) %")

    def test_one_accuracy_also_in_a_presentation(self):
        with Window(PROGRAM) as window:
            window.do("example", "case1; mesh.size=0.3; mesh.accuracy=1e-9")
            self.assertEqual(window.settle(), "solved")
            window.click("More results")
            window.find("Newton iterations", "label")
            figures = [re.search(r"(?:within|off by) (?:about )?([\d.]+ %)", text)[1]
                       for text in labels(window, r"(within|off by) (about )?\d")]
            self.assertEqual(len(figures), 3, "the title, the banner and More")
            self.assertEqual(len(set(figures)), 1, figures)
            window.key("Escape")

            window.do("example", "case1")
            window.do("present")
            window.click("Play tilt")
            window.find("Only a sketch", "label")
            window.click("Play tilt")
            window.wait(lambda: not window.look_for("Only a sketch"), "the accurate result")


if __name__ == "__main__":
    unittest.main()
