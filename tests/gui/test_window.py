"""The real window, used as people and scripts use it. Arguments: PROGRAM [CLASS[.TEST]]..."""

import json
import os
import subprocess
import sys
import unittest
from pathlib import Path

from driver import Window, colourful, pixels, xdotool

PROGRAM = sys.argv.pop(1)
VIEW = "560x360+480+130"  # lies inside the picture of a window of 1280 x 720
ENDLESS = ["solver.steps=1000", "mesh.order=6", "mesh.size=0.004"]
RELEASED_ACTIONS = """about busy cancel choose confirm copy-picture cross-check discard-draft dismiss
    example export-chains export-csv export-frames export-levels-vtu export-png export-pvd
    export-report export-vtu fit gallery help live new next-step open picture play present
    previous-step quit redo restore save save-as set shape solve split status study style undo
    use-mesh view"""
RELEASED_OPTIONS = """field=ux field=max_principal_stress field=tension_state field=phi levels=5
    level=0,1 alone=true level=none step=3 show=deformed scale=2.5 bulk=translucent mesh=true
    axes=false charts=false map=coolwarm range=-1:1 range=auto cut=x cut-at=0.3 cut-flipped=true
    view=top picture-width=200 picture-height=100 picture-background=dark"""


def command_line(*arguments):
    return subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, check=True).stdout


def energy_of(path):
    return json.loads(command_line("solve", path, "--json"))["energy"]


def shows_colour(window, crop=VIEW):
    window.wait(lambda: colourful(window.screen(crop)) > 0.005, "a coloured picture")


def changes(window, act):
    before = window.screen(VIEW)
    act()
    window.wait(lambda: window.screen(VIEW) != before, "the picture to change")


def start_endless_solve(window):
    for setting in ENDLESS:
        window.do("set", setting)
    window.do("solve")
    window.wait(lambda: window.state("status") == "solving 0/1000", "the solve to start")


class Editing(unittest.TestCase):
    def test_typing(self):
        with Window(PROGRAM) as window:
            self.assertEqual(window.settle(), "solved")
            window.click("Live", "check")
            window.wait(lambda: not window.state("live"), "live solving to be off")
            window.fill("levelset.phi", "y + <b>")
            window.find("Column 5", "label")
            self.assertRegex(window.state("status"), "^failed: .*phi")

            changes(window, lambda: window.fill("levelset.phi", "y + x^2"))
            self.assertEqual(window.settle(), "idle")
            window.key("Return")
            window.wait(lambda: window.state("status") == "solved", "the solve")
            shows_colour(window)
            self.assertIn(b"Piece", window.export("export-vtu", "typed.vtu").read_bytes())

            window.key("ctrl+z")
            window.expect_text("levelset.phi", "y + x^2".__ne__)
            window.key("ctrl+shift+z")
            window.expect_text("levelset.phi", "y + x^2".__eq__)

    def test_sliders(self):
        with Window(PROGRAM) as window:
            window.settle()
            window.point_at("tilt", "slider", along=0.63)
            xdotool("mousedown", 1)
            for _ in range(3):
                changes(window, lambda: xdotool("mousemove_relative", "--", -25, 0))
            xdotool("mouseup", 1)
            window.wait(lambda: window.state("status") == "solved", "the accurate solve")

            window.point_at("End of the interval", "slider")
            xdotool("mousedown", 1, "mousemove_relative", 30, 0, "mouseup", 1)
            window.expect_text("levelset.max", lambda text: float(text) > 0.18)
            self.assertEqual(window.settle(), "solved")
            picture = window.export("export-png", "dragged.png")
            self.assertNotIn("tilt = 25 ", window.text())
            self.assertEqual(energy_of(picture), energy_of(window.home / "current.btrace"))

    def test_walls_and_shapes(self):
        with Window(PROGRAM) as window:
            window.do("shape", "rectangle")
            window.find("Supports at “left”", "label")
            self.assertEqual(window.settle(), "solved")
            window.do("shape", "disc")
            window.wait(lambda: not window.look_for("domain.left"), "the walls to go")
            window.click("Add a Wall")
            window.find("domain.wall1", "text")
            window.type("x - 0.5")
            window.expect_text("domain.wall1", "x - 0.5".__eq__)
            window.find("Supports at “wall1”", "label")
            self.assertIn("wall1 = x - 0.5", window.text())

            window.click("Rename or remove wall1")
            window.find("New name", "text")
            window.type("cut")
            window.key("Return")
            window.click("Rename or remove cut")
            window.find("New name", "text")
            window.key("Tab", "Tab", "space")
            window.wait(lambda: not window.look_for("domain.cut"), "the wall to go")
            self.assertNotIn("x - 0.5", window.text())

    def test_question_and_choosers(self):
        # GTK's file chooser leaks, with stacks too short to suppress by name.
        with Window(PROGRAM, ASAN_OPTIONS="detect_leaks=0") as window:
            window.do("set", "problem.title=Mine & <yours>")
            window.key("ctrl+q")
            window.find("“Mine & <yours>” has changes", "label")
            window.focus_dialog()
            window.key("Escape")
            window.wait(lambda: not window.look_for("has changes"), "the question to go")

            window.focus("BulkTrace$")
            window.key("ctrl+n")
            window.find("has changes", "label")
            window.focus_dialog()
            window.key("Return")
            window.focus("Save the Problem")
            window.find("Name", "label")
            window.key("ctrl+a")
            window.type(f"{window.home}/my_own.btrace")
            window.key("Return")
            window.find("New problem", "label")
            self.assertIn("Mine & <yours>", (window.home / "my_own.btrace").read_text())

            window.focus("BulkTrace$")
            window.open_menu("File", least_items=6)  # the last is the recent file
            window.key("Up", "Return")
            window.find("Mine & <yours> (my_own.btrace)", "label")

    def test_recovery_after_a_crash(self):
        with Window(PROGRAM) as crashed:
            crashed.fill("parameters.tilt", "40")
            drafts = crashed.home / "bulktrace" / "drafts"
            crashed.wait(lambda: any("tilt = 40" in draft.read_text()
                                     for draft in drafts.glob("*.draft")), "the draft")
            crashed.process.kill()
            crashed.process.wait()
        with Window(PROGRAM, home=crashed.home) as window:
            window.click("Restore")
            window.wait(lambda: not window.look_for("Restore"), "the offer to go")
            self.assertIn("tilt = 40", window.text())
            self.assertEqual(list(drafts.glob("*.draft")), [])


class Teaching(unittest.TestCase):
    def test_gallery_and_split(self):
        with Window(PROGRAM) as window:
            window.find("0.00779265", "label")
            window.click("Examples")
            window.click("An invalid combination")
            window.find("saddle", "label")
            self.assertRegex(window.settle(), "^failed: .*saddle")
            window.click("Split and Solve")
            window.wait(lambda: window.state("status") == "solved", "the split solve")
            self.assertIn("split = true", window.text())

    def test_presentation_styles_and_help(self):
        with Window(PROGRAM) as window:
            window.settle()
            window.do("style", "dark")
            window.wait(lambda: max(window.screen("8x8+8+200")[:3]) < 90, "the dark style")
            window.key("F11")
            window.find("tilt = 25", "label")
            self.assertIsNone(window.look_for("levelset.phi"))
            window.key("Escape")
            window.find("levelset.phi")
            window.key("F1")
            window.find("atan2")
            window.focus("BulkTrace$")
            window.key("ctrl+question")
            window.find("Copy the picture", "label")


class Seeing(unittest.TestCase):
    def test_view(self):
        with Window(PROGRAM) as window:
            window.do("example", "case4")
            self.assertEqual(window.settle(), "solved")
            shows_colour(window)
            window.do("view", "step=10")
            xdotool("mousemove", 700, 300)
            changes(window, lambda: xdotool("mousedown", 1, "mousemove", 760, 340, "mouseup", 1))
            xdotool("mousemove", 0, 0)
            changes(window, lambda: window.click("One level set", "check"))
            changes(window, lambda: window.click("Alone"))
            window.key("ctrl+comma")
            window.find("90.0 % load", "label")
            window.do("view", "field=nothing")
            self.assertRegex(window.settle(), "^failed: ")

    def test_reports(self):
        with Window(PROGRAM) as window:
            window.do("cross-check")
            window.find("Relative difference", "label")
            self.assertIn("Surface FEM", window.export("export-report", "check.csv").read_text())
            window.do("study")
            table = window.export("export-report", "study.csv").read_text().splitlines()
            self.assertEqual(len(table), 1 + 4 * 4)
            plot = window.export("export-report", "study.png")
            self.assertGreater(colourful(pixels("convert", plot)), 0.001)


class Exporting(unittest.TestCase):
    def test_script_with_no_pauses(self):
        with Window(PROGRAM) as window:
            for young in (2000, 50000):
                window.do("set", f"material.young={young}")
                window.do("solve")
                window.do("export-png", f"{young}.png")
                window.do("export-vtu", f"{young}.vtu")
                window.do("save-as", f"{young}.btrace")
            window.do("quit")
            window.expect_exit()
        for young in (2000, 50000):
            stem = window.home / str(young)
            self.assertIn(f"young = {young}", stem.with_suffix(".btrace").read_text())
            self.assertEqual(energy_of(f"{stem}.png"), energy_of(f"{stem}.btrace"))
        self.assertNotEqual(*(pixels("convert", window.home / f"{n}.png") for n in (2000, 50000)))
        self.assertNotEqual(*((window.home / f"{n}.vtu").read_bytes() for n in (2000, 50000)))

    def test_picture_does_not_depend_on_when_it_is_taken(self):
        with Window(PROGRAM) as window:
            def picture():
                return pixels("convert", window.export("export-png", "timed.png"))

            window.do("view", "picture-width=800")
            window.settle()
            shows_colour(window)
            window.do("solve")
            before_the_view = picture()
            window.find("100 % load", "label")
            self.assertTrue(picture() == before_the_view, "it moved when the view caught up")
            window.do("fit")
            self.assertTrue(picture() == before_the_view, "it moved with a second fit")

    def test_every_kind(self):
        with Window(PROGRAM) as window:
            window.do("set", "solver.steps=2")
            for action, name, mark in [("export-levels-vtu", "levels.vtu", b"von_mises"),
                                       ("export-surface", "members.glb", b"COLOR_0"),
                                       ("export-pvd", "steps.pvd", b"steps-0002.vtu"),
                                       ("export-csv", "charts.csv", b","),
                                       ("export-chains", "chains.pdf", b"%PDF"),
                                       ("export-chains", "chains.svg", b"<svg")]:
                self.assertIn(mark, window.export(action, name).read_bytes())
            window.do("export-frames", "frame.png")
            window.settle()
            self.assertEqual(len(list(window.home.glob("frame-*.png"))), 2)
            window.do("copy-picture")
            self.assertEqual(window.settle(), "solved")

            picture = window.export("export-png", "a&b.png")  # bad markup would be a warning
            text = window.text()
            window.do("new")
            window.do("open", picture)
            self.assertEqual(window.text(), text)

    def test_failures_leave_the_result(self):
        with Window(PROGRAM, PATH="/nowhere") as window:
            window.do("example", "case3")
            solved = window.export("export-vtu", "before.vtu").read_bytes()
            for action, text in [("export-vtu", "/dev/full"), ("open", "missing.btrace"),
                                 ("save-as", "no/such/folder"), ("set", "material.yung=1")]:
                window.do(action, text)
                self.assertRegex(window.settle(), "^failed: ")
            window.do("set", "mesh.layout=free")
            window.do("solve")
            self.assertRegex(window.settle(), "^failed: .*gmsh")
            self.assertEqual(window.export("export-vtu", "after.vtu").read_bytes(), solved)


class Robustness(unittest.TestCase):
    def test_cancel_and_close_in_mid_solve(self):
        with Window(PROGRAM) as window:
            start_endless_solve(window)
            window.key("Escape")
            window.wait(lambda: window.state("status") == "cancelled", "the cancel")
            window.do("example", "case2")
            self.assertEqual(window.settle(), "solved")
            window.do("example", "case1")
            start_endless_solve(window)
            window.do("save-as", "endless.btrace")
            window.key("ctrl+w")
            window.expect_exit()

    # GDK_DEBUG is for GTK 4.8, and GDK_DISABLE for current versions.

    def test_gles_only(self):
        with Window(PROGRAM, GDK_DEBUG="gl-gles", GDK_DISABLE="gl-api") as window:
            self.assertEqual(window.settle(), "solved")
            shows_colour(window)

    def test_opengl_3_2(self):
        with Window(PROGRAM, MESA_GL_VERSION_OVERRIDE="3.2", MESA_GLSL_VERSION_OVERRIDE="150") as window:
            self.assertEqual(window.settle(), "solved")
            shows_colour(window)

    def test_no_gl(self):
        with Window(PROGRAM, GDK_DEBUG="gl-disable", GDK_DISABLE="gl") as window:
            window.find("OpenGL", "label")
            self.assertIn(b"von_mises", window.export("export-vtu", "blind.vtu").read_bytes())


class Wayland(unittest.TestCase):
    """Needs BT_DISPLAY=wayland. The compositor has no keys or pointer to offer."""

    def test_solve_see_and_export(self):
        def screen():
            subprocess.run(["weston-screenshooter"], cwd=window.home, check=True,
                           env=os.environ | {"XDG_PICTURES_DIR": window.home})
            (path,) = window.home.glob("wayland-screenshot*.png")
            return pixels("convert", path.replace(window.home / "screen.png"), "-crop", VIEW)

        with Window(PROGRAM) as window:
            self.assertEqual(window.settle(), "solved")
            window.find("levelset.phi", "text")
            window.wait(lambda: colourful(screen()) > 0.02, "the ropes")
            window.do("example", "case3")
            self.assertGreater(colourful(pixels("convert", window.export("export-png", "w.png"))), 0.1)
            window.wait(lambda: colourful(screen()) > 0.15, "the membranes")


class Release(unittest.TestCase):
    """A script for version 1.0, with every action and option of the view that it had."""

    def test_script(self):
        saved = Path(__file__).resolve().parents[1] / "release/saved.png"
        with Window(PROGRAM) as window:
            self.assertLessEqual(set(RELEASED_ACTIONS.split()), set(window.call("List", None)[0]))
            window.do("open", saved)
            self.assertEqual(window.text(), saved.with_suffix(".btrace").read_text())
            for option in RELEASED_OPTIONS.split():
                window.do("view", option)
                self.assertEqual(window.settle(), "solved", option)
            picture = window.export("export-png", "old.png")
            self.assertEqual(picture.read_bytes()[16:24], bytes([0, 0, 0, 200, 0, 0, 0, 100]))


class DoubleScale(unittest.TestCase):
    """Needs a screen of 2560 x 1440."""

    def test_picture_and_clicks(self):
        with Window(PROGRAM, GDK_SCALE="2") as window:
            self.assertEqual(window.settle(), "solved")
            shows_colour(window, "500x400+1700+600")
            window.fill("parameters.tilt", "0")
            self.assertEqual(window.settle(), "solved")


if __name__ == "__main__":
    unittest.main()
