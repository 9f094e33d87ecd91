"""Weights, posts and the choice of chart, by real keys and clicks. Arguments: PROGRAM [CLASS[.TEST]]..."""

import csv
import json
import subprocess
import sys
import unittest

from driver import Window, xdotool

PROGRAM = sys.argv.pop(1)


def member(window, c):
    window.wait(lambda: window.settle() == "solved", "the solve")
    window.text()
    command = [PROGRAM, "solve", window.home / "current.btrace", "--json", "--level", str(c)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["levels"][0]


def reaction(level, name):
    return next(each["force"] for each in level["reactions"] if each["boundary"] == name)


class Designing(unittest.TestCase):
    def test_a_weight_by_a_click_and_a_post_by_its_coordinate(self):
        """Ropes of span 2 under a load of 20 for each length."""
        with Window(PROGRAM) as window:
            window.do("new")
            window.do("shape", "rectangle")
            window.do("view", "levels=3")
            window.do("view", "show=undeformed")
            window.settle()
            left, top, width, height = window.box("Handle of width")
            xdotool("mousemove", "--window", window.id, left - 70, top + height // 2 + 5, "click", 3)
            window.expect_text("First coordinate", lambda text: 0.3 < float(text) < 0.9)
            window.key("Return")
            window.find("parameters.weight1_force", "text")
            self.assertAlmostEqual(member(window, 0)["load"][1], -40 - 20, 4)
            window.find("Handle of weight1_x")

            window.click("Add a weight or a post")
            window.expect_text("First coordinate", "0".__eq__)
            window.type("-0.5")
            window.key("Tab", "Tab", "space")
            window.find("Supports at “post1”", "label")
            self.assertGreater(reaction(member(window, 0), "post1")[1], 20)
            self.assertIn("post1_x = -0.5 in", window.text())

    def test_a_weight_on_membranes(self):
        with Window(PROGRAM) as window:
            window.do("new")
            window.do("shape", "cylinder")
            for wrong in ("x = 0", "x = 0; x = 1", "x = ; y = 0", "0, 0"):
                window.do("add-weight", wrong)
                self.assertRegex(window.settle(), "^failed: .*no place")
            window.do("add-weight", "x = 0.2; y = phi")
            self.assertAlmostEqual(member(window, 0)["load"][2], -20 * 3.14159 - 30, 1)

    def test_a_reaction_over_c(self):
        """A string of tension 1000 with a weight of 10 at x = c: the left nail carries 10 (1 - c/2)."""
        with Window(PROGRAM) as window:
            window.do("example", "moving-weight; material.prestress=1000; material.young=1e4; domain.nails=;"
                      "domain.left=x > 0; domain.right=x < 2; boundary nails.clamped=;"
                      "boundary left.clamped=true; boundary right.clamped=true")
            window.click("Number to chart", "")
            window.key("End", "Up", "Up", "Return")
            window.find("Chart: Reaction in y at left")
            rows = list(csv.reader(window.export("export-csv", "charts.csv").read_text().splitlines()))
            for c, force in (map(float, row[:2]) for row in rows[1:] if row[0]):
                self.assertAlmostEqual(force, 10 * (1 - c / 2), 2)
            self.assertIn("profile = reaction_left_y", window.text())
            window.do("view", "profile=reaction_nails_y")
            self.assertRegex(window.settle(), "^failed: .*reaction_right_x")
            chart = window.home / "chart.svg"
            subprocess.run([PROGRAM, "solve", window.home / "current.btrace", "--figure", chart,
                            "--view", "picture-of=stress"], check=True, capture_output=True)
            self.assertIn("Reaction in y at left", chart.read_text())


if __name__ == "__main__":
    unittest.main()
