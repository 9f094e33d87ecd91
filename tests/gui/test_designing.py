"""Weights, posts, charts, sweeps and goals, by real keys and clicks. Arguments: PROGRAM [CLASS[.TEST]]..."""

import csv
import json
import re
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


def answer(window, name):
    """Where the goal is met, from the button that goes there."""
    return float(window.find(f"Go to {name} = ", "button").name.split("= ")[1].replace("−", "-"))


def table(window):
    return list(csv.reader(window.export("export-csv", "charts.csv").read_text().splitlines()))


def choose(window, name, row, *keys):
    """From a drop-down, which is open while it shows this row."""
    window.click(name, "")
    window.find(row, "label")
    window.key(*keys, "Return")


def chart_displacement(window):
    choose(window, "Number to chart", "Undeformed", "Home", "Down", "Down", "Down")
    window.find("Chart: Largest force over")  # takes the second place
    window.point_at("View")  # GTK drops a click whose pointer leaps to where the list was
    window.box("Chart: Largest force over")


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

    def test_the_thrust_over_c(self):
        """A catenary that pulls its nails with T, of which H is horizontal, weighs 2 sqrt(T^2 - H^2)."""
        with Window(PROGRAM) as window:
            columns = {}
            window.do("new")
            for name in ("max_thrust", "max_anchor_force", "load_y"):
                window.do("view", f"profile={name}")
                columns[name] = [float(row[1]) for row in table(window)[1:] if row[0]]
            self.assertEqual(len(columns["load_y"]), 41)
            for thrust, pull, load in zip(*columns.values()):
                self.assertAlmostEqual(2 * (pull**2 - thrust**2) ** 0.5 / -load, 1, 3)

    def test_a_reaction_over_c(self):
        """A string of tension 1000 with a weight of 10 at x = c: the left nail carries 10 (1 - c/2)."""
        with Window(PROGRAM) as window:
            window.do("example", "moving-weight; material.prestress=1000; material.young=1e4; domain.nails=;"
                      "domain.left=x > 0; domain.right=x < 2; boundary nails.clamped=;"
                      "boundary left.clamped=true; boundary right.clamped=true")
            window.click("Number to chart", "")
            window.key("End", "Up", "Up", "Return")
            window.find("Chart: Reaction in y at left")
            rows = table(window)
            for c, force in (map(float, row[:2]) for row in rows[1:] if row[0]):
                self.assertAlmostEqual(force, 10 * (1 - c / 2), 2)
            self.assertIn("profile = reaction_left_y", window.text())
            window.do("view", "profile=reaction_nails_y")
            self.assertRegex(window.settle(), "^failed: .*reaction_right_x")
            chart = window.home / "chart.svg"
            subprocess.run([PROGRAM, "solve", window.home / "current.btrace", "--figure", chart,
                            "--view", "picture-of=stress"], check=True, capture_output=True)
            self.assertIn("Reaction in y at left", chart.read_text())


class Questions(unittest.TestCase):
    def test_a_truck_crosses_a_bridge(self):
        """A string of span 2 and tension 1000 sags by 20 (1 - x^2) / 2000 under a weight of 20 at x."""
        with Window(PROGRAM) as window:
            window.start_new()
            window.press("All of Level sets")
            window.enter("levelset.value", "0")
            window.enter("load.fy", "0")
            window.press("All of Material")
            window.enter("material.prestress", "1000")
            window.key("Return")
            window.wait(lambda: window.settle() == "solved", "the solve")
            window.click("Add a weight or a post")
            window.find("First coordinate", "text")
            window.key("Return")
            window.find("parameters.weight1_force", "text")
            window.enter("parameters.weight1_force", "20")
            window.press("Sweep weight1_x")
            window.find("Chart: Largest displacement over weight1_x")
            chart_displacement(window)
            window.click("Find the greatest")
            self.assertAlmostEqual(answer(window, "weight1_x"), 0, delta=0.01)
            self.assertLess(window.clicks, 25)
            rows = [row for row in table(window)[1:] if row[0]]
            self.assertGreater(len(rows), 8)
            for x, sag in (map(float, row[:2]) for row in rows):
                self.assertAlmostEqual(sag, 0.01 * (1 - x * x), delta=1e-4)

    def test_the_tension_of_a_trampoline(self):
        """An even tension T under a pressure of 300 is a sphere of radius T/150, here over a circle of
        radius 2. It sags by s = 0.2 if that radius is (4 + s^2) / (2 s)."""
        with Window(PROGRAM) as window:
            window.start_new()
            window.press("Membranes")
            window.enter("domain.rim", "x^2 + y^2 < 4")
            window.press("All of Level sets")
            window.enter("levelset.value", "0")
            window.enter("load.fz", "0")
            window.enter("load.pressure", "300")
            window.press("All of Material")
            window.enter("material.prestress", "tension")
            window.press("Add slider tension")
            window.enter("parameters.tension", "1000 in [500, 3000]")
            window.press("Sweep tension")
            window.scroll_to("material.law")
            choose(window, "material.law", "Mooney", "End")
            window.find("Chart: Area over tension")
            chart_displacement(window)
            window.fill("Value to find", "0.2")
            window.key("Return")
            self.assertAlmostEqual(answer(window, "tension"), 1515, delta=2)
            window.click("Go to tension")
            self.assertLess(window.clicks, 25)
            window.find("Largest displacement 0.200", "label")

    def test_a_limit_line_over_c(self):
        """Hencky's discs sag by 0.0653 c^(4/3) under a weight of 1."""
        with Window(PROGRAM) as window:
            window.do("example", "hencky; parameters.weight=1; view.profile=max_displacement; levelset.name=radius")
            left, top, _, height = window.box("Chart: Largest displacement over radius")
            xdotool("mousemove", "--window", window.id, left + 20, top + 40, "mousedown", 1,
                    "mousemove", "--window", window.id, left + 120, top + height // 2, "mouseup", 1)
            radius = answer(window, "radius")
            limit = float(re.search(r"\[goal\][^[]*value = (\S+)", window.text())[1])
            self.assertAlmostEqual(0.06534 * radius ** (4 / 3) / limit, 1, delta=2e-3)
            window.click("Go to radius")
            window.expect_text("The c of the picked", lambda text: text and abs(float(text) - radius) < 1e-3)
            window.click("Play the members")
            window.expect_text("The c of the picked", lambda text: abs(float(text) - radius) > 0.05)

    def test_stop_ends_a_sweep(self):
        with Window(PROGRAM) as window:
            window.do("example", "case1; sweep.parameter=tilt; mesh.order=6; mesh.size=0.007")
            window.find("Sweeping tilt", "label")
            window.click("Stop")
            window.find("Stopped. Solve starts it again.", "label")
            self.assertEqual(window.settle(), "solved")

    def test_a_map_with_a_gap(self):
        """The film of radius c snaps where the rings are 1.3255 c apart."""
        with Window(PROGRAM) as window:
            window.do("example", "soap-rings; parameters.gap=0.8 in [0.6, 1.5]; sweep.parameter=gap")
            self.assertEqual(window.settle(), "solved")
            words = window.find("values are gaps", "label").name
            self.assertAlmostEqual(float(re.search(r"At gap = ([\d.]+)", words)[1]), 1.35, delta=0.03)
            rows = table(window)
            self.assertEqual(rows[0][:3], ["gap", "c", "Area, by c"])
            window.point_at("Chart: Area, by c over gap", along=0.55)
            xdotool("click", 1)
            window.expect_text("parameters.gap", lambda text: 0.9 < float(text) < 1.2)
            window.expect_text("The c of the picked", bool)
            window.wait(lambda: window.settle() == "solved", "the solve")
            self.assertEqual([row[:3] for row in table(window)], [row[:3] for row in rows])


if __name__ == "__main__":
    unittest.main()
