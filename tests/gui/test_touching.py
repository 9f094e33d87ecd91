"""Handles, clicks in the picture and pinning, by real keys and clicks. Arguments: PROGRAM [CLASS]"""

import re
import sys
import time
import unittest

from driver import Window, xdotool

PROGRAM = sys.argv.pop(1)
FRAME = 5  # pixels round a window that has no compositor, which the boxes of widgets leave out
UNDO_PAUSE = 1.5  # seconds after which a resting slider starts another step of undo


def middle(box):
    return box[0] + box[2] // 2, box[1] + box[3] // 2


def move(window, x, y):
    xdotool("mousemove", "--window", window.id, x + FRAME, y + FRAME)


def hover(window, x, y, words):
    """A scene that arrives meanwhile takes the values away, until the pointer moves again."""
    def shown():
        move(window, x + 1, y)
        move(window, x, y)
        return window.look_for(words, "label")

    window.wait(shown, words)


def handle(window, name):
    window.settle()
    return middle(window.box(f"Handle of {name}"))


def parameter(window, name):
    return float(re.search(rf"^{name} = (\S+)", window.text(), re.M)[1])


def solved(window):
    window.wait(lambda: window.settle() == "solved", "the solve")


def change_in(window, name):
    """In per cent, against the pinned result."""
    def stated():
        label = window.look_for(f"{name} +", "label")
        return label and float(re.search(rf"{name} \+([\d.]+) %", label.name)[1])

    return window.wait(stated, f"a change in {name}")


class Touching(unittest.TestCase):
    def open(self):
        return Window(PROGRAM)

    def test_drag_pin_and_compare(self):
        """Ropes across a rectangle. Twice the span gives 2^(4/3) times the sag, to first order."""
        with self.open() as window:
            window.do("new")
            window.do("shape", "rectangle")
            window.do("mend", "parameters.weight=1")
            solved(window)
            window.click("Pin")
            x, y = handle(window, "width")
            view = window.box("View")
            half_width = x - (view[0] + (56 + view[2] - 112) / 2)  # from between the axis and the bar
            move(window, x, y)
            window.find("width = 2", "label")
            xdotool("mousedown", 1)
            move(window, x - 20, y + 5)
            window.wait(lambda: window.look_for("width = 1.", "label") or window.look_for("Stress −"),
                        "a live solve")
            time.sleep(UNDO_PAUSE + 0.1)
            move(window, round(x - half_width / 2), y)
            xdotool("mouseup", 1)
            window.wait(lambda: abs(parameter(window, "width") - 1) < 0.03, "half the width")
            solved(window)
            width = parameter(window, "width")

            window.click("Pin")
            window.click("Pin")
            window.find("Now change something", "label")
            window.key("ctrl+z")
            window.wait(lambda: parameter(window, "width") == 2, "the whole drag to be undone")
            solved(window)
            self.assertAlmostEqual(1 + change_in(window, "Displacement") / 100,
                                   (2 / width) ** (4 / 3), delta=0.02)
            window.do("unpin")
            window.wait(lambda: not window.look_for("Displacement +"), "the comparison to go")

    def test_click_a_member_and_a_wall(self):
        with self.open() as window:
            window.do("new")
            window.do("shape", "rectangle")
            window.do("view", "levels=3")
            window.do("view", "show=undeformed")
            solved(window)
            x, y = handle(window, "width")  # at the right end of the middle rope
            hover(window, x - 40, y, "c = 0, from")
            values = window.box("c = 0, from", "label")
            self.assertLess(abs(values[0] - (x - 40)) + abs(values[1] - y), 60 + values[2] + values[3])
            xdotool("click", 1)
            window.expect_text("The c of the picked", "0".__eq__)
            window.type("-0.25")
            window.key("Return")
            window.wait(lambda: "level = -0.25" in window.text(), "the typed level")

            def wall_is_named():
                """A picked member's numbers may shrink the picture, and a rope may lie in the way."""
                x, y = handle(window, "width")
                for rise in (19, 13, -19, -13):
                    move(window, x + 1, y - rise)
                    move(window, x, y - rise)
                    time.sleep(0.2)
                    if window.look_for("right: held", "label"):
                        return True
                return False

            window.wait(wall_is_named, "the wall's name")
            xdotool("click", 1)
            window.find("Free", "button")
            window.key("Right", "Right", "space")
            window.expect_text("Force on the wall in x", "50".__eq__)
            window.type("80")
            window.key("Return")
            window.wait(lambda: "[boundary right]\ntx = 80" in window.text(), "the load")
            solved(window)


class TouchingNarrow(Touching):
    def open(self):
        window = Window(PROGRAM)
        window.resize(640, 720)
        return window


if __name__ == "__main__":
    unittest.main()
