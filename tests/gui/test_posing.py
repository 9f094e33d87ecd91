"""A new user's first minutes, by real keys and clicks. Arguments: PROGRAM [CLASS[.TEST]]..."""

import json
import re
import subprocess
import sys
import unittest

from driver import Window, pixels, xdotool

PROGRAM = sys.argv.pop(1)


def output(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout


def results(window, *options):
    """Of the problem in the window, once that has solved it."""
    window.wait(lambda: window.state("status") == "solved", "the solve")
    window.text()
    return json.loads(output(PROGRAM, "solve", window.home / "current.btrace", "--json", *options))


class Posing(unittest.TestCase):
    def open(self):
        return Window(PROGRAM)

    def test_loaded_rope(self):
        with self.open() as window:
            window.start_new()
            self.assertIsNone(window.look_for("material.poisson"))
            window.enter("domain.rim", "-2 < x < 2")
            window.enter("load.fy", "-2P(|x| < 1)")
            window.press("Add slider P")
            window.enter("parameters.P", "3")
            window.key("Return")
            rope = results(window, "--level", "0")["levels"][0]
            self.assertAlmostEqual(rope["undeformed_measure"], 4)
            self.assertAlmostEqual(rope["load"][1], -12, 4)

    def test_cushion(self):
        with self.open() as window:
            window.start_new()
            window.press("Membranes")
            window.enter("domain.rim", "x^2 + y^2 < 1")
            window.enter("load.fz", "0")
            window.key("Tab")
            window.type("0.1wei")
            window.find("weight  20", "label")
            window.key("Tab")
            window.expect_text("load.pressure", "0.1weight".__eq__)
            window.key("Return")
            # Hencky's disc, to the first order in its slopes.
            self.assertAlmostEqual(results(window)["max_displacement"] / 0.002 ** (1 / 3), 0.72, 1)


class Narrow(Posing):
    def open(self):
        window = Window(PROGRAM)
        window.resize(640, 720)
        return window

    def test_panels_fold(self):
        with self.open() as window:
            window.settle()
            height = window.box("View")[3]
            window.click("Show the Form")
            window.wait(lambda: window.box("View")[3] > height + 200, "the view to grow")
            window.click("Charts")
            for name in ("Chart: Largest stress", "Solve", "Alone", "More results"):
                left, _, width, _ = window.box(name)
                self.assertLessEqual(left + width, 640)


class Desktop(unittest.TestCase):
    def test_form_is_in_sight_and_holds_still(self):
        with Window(PROGRAM) as window:
            for example in ("case2", "sheared-sheets", "case1"):
                window.do("example", example)
                window.settle()
                self.assertLess(window.box("load.pressure")[1], 690)
            window.find("parameters.xc")
            slider, view = window.box("tilt", "slider"), window.box("View")
            window.click("Play tilt")
            window.find("does not apply", "label")
            window.expect_text("parameters.tilt", lambda text: float(text) > 30)
            self.assertEqual((window.box("tilt", "slider"), window.box("View")), (slider, view))
            window.key("ctrl+n")
            window.find("New problem", "label")

    def test_ranges_and_renaming(self):
        with Window(PROGRAM) as window:
            window.fill("parameters.weight", "200")
            self.assertIn("weight = 200 in [10, 1000]", window.text())
            window.fill("Greatest weight", "300")
            window.key("Return")
            window.click("Rename or remove weight")
            window.find("New name", "text")
            window.type("w")
            window.key("Return")
            window.find("parameters.w)", "text")
            window.type(".5")
            window.expect_text("parameters.w)", "200.5".__eq__)
            self.assertIn("w = 200.5 in [10, 300]", window.text())

    def test_a_point_on_a_line(self):
        with Window(PROGRAM) as window:
            window.do("new")
            window.do("shape", "cylinder")
            window.press("Add a Line")
            window.find("interior.line1", "text")
            window.type("x")
            window.do("set", "boundary line1.cable_stiffness=500")
            window.do("set", "interior.across=y")
            window.press("Add a Point")
            window.expect_text("point p1.at", "line1, across".__eq__)
            window.enter("point p1.fz", "-3")
            window.press("Rename or remove p1")
            window.find("New name", "text")
            window.type("lamp")
            window.key("Return")
            window.find("Point “lamp”", "label")
            self.assertIn("[point lamp]\nat = line1, across\nfz = -3", window.text())
            window.press("Ropes")
            window.wait(lambda: "[point" not in window.text(), "the point to go")

    def test_add_an_obstacle(self):
        with Window(PROGRAM) as window:
            window.do("example", "best-sag")
            window.press("Add an Obstacle")
            window.expect_text("obstacle o1.solid", "y < -1".__eq__)
            self.assertIn("[obstacle o1]\nsolid = y < -1", window.text())

    def test_remedies(self):
        with Window(PROGRAM) as window:
            for setting, words, button in [
                ("boundary.rim.clamped=", "No support", "Clamp the Wall"),
                ("load.fy=-wieght", "Load › Load y: Unknown name", "Use weight"),
                ("mesh.order=8;mesh.size=1e-4", "limit", "Let It Choose the Mesh"),
            ]:
                for part in setting.split(";"):
                    window.do("set", part)
                window.do("solve")
                window.find(words, "label")
                window.click(button)
                window.wait(lambda: window.state("status") == "solved", f"{button} to help")

    def test_beside_a_text_editor(self):
        with Window(PROGRAM) as window:
            path = window.export("save-as", "shared.btrace")
            path.write_text(path.read_text().replace("young = 10000", "young = 777"))
            window.expect_text("material.young", "777".__eq__)

            window.fill("parameters.tilt", "11")
            path.write_text(path.read_text() + "# theirs\n")
            window.key("ctrl+s")
            window.find("Another program has changed", "label")
            self.assertIn("# theirs", path.read_text())
            window.focus_dialog()
            window.key("alt+o")
            window.wait(lambda: "tilt = 11" in path.read_text(), "the file to be overwritten")

    def test_two_windows(self):
        with Window(PROGRAM) as window:
            window.do("live")
            window.key("ctrl+shift+n")
            window.focus("New problem")
            self.assertTrue(window.state("live"))
            self.assertNotIn("tilt", window.text())
            window.key("ctrl+w")
            window.wait(lambda: not window.state("live"), "the first window's turn")
            self.assertIn("tilt", window.text())

    def test_presenting_with_a_clicker(self):
        with Window(PROGRAM) as window:
            window.do("example", "best-sag")
            window.settle()
            window.key("F11")
            window.find("Which sag is best?", "label")
            window.key("Prior")
            window.find("0 % load", "label")
            window.key("Next")
            window.find("100 % load", "label")
            window.wait(lambda: window.key("Next") or window.look_for("Chart:"), "a chart")
            window.do("view", "chart=stress")
            chart = window.find("Chart: Largest stress")
            window.point_at("Chart: Largest stress", along=0.92)
            window.wait(lambda: re.fullmatch(r"1[89]\.\d+ at 1\.[45]\d*", chart.description()), "a reading")
            window.key("Right")
            window.find("Chart: Largest displacement")
            leave, view = window.box("Leave the Presentation"), window.box("View")
            self.assertLessEqual(leave[1] + leave[3], view[1])

    def test_exports_and_the_saved_view(self):
        with Window(PROGRAM) as window:
            for option in ("field=stretch", "level=0.05", "picture-size=slide", "picture-width=480",
                           "animate=level", "movie-seconds=0.2", "paper=a4"):
                window.do("view", option)
            self.assertEqual(output("identify", window.export("export-movie", "m.gif")).count(b"\n"), 5)
            self.assertIn(">Stretch<", window.export("export-figure", "f.svg").read_text().title())
            first = pixels("convert", window.export("export-figure", "first.png"))
            self.assertIn("field = stretch", window.text())
            window.do("new")
            window.do("open", "current.btrace")
            self.assertEqual(pixels("convert", window.export("export-figure", "second.png")), first)

            window.do("movie")
            window.find("Preview in 12 frames")
            window.focus("Export Movie")
            window.key("Escape")

            window.do("example", "chains")
            sheet = window.export("export-chains", "chains.pdf")
            self.assertRegex(output("pdfinfo", sheet), rb"(?s)Pages: +13\n.*\(A4\)")
            total = re.search(rb"In all +([\d.]+)", output("pdftotext", "-layout", sheet, "-"))
            self.assertLess(float(total[1]), 4000)  # what the lesson asks for


if __name__ == "__main__":
    unittest.main()
