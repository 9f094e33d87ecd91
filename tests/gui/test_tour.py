"""The tour of the method, by real clicks and keys. Arguments: PROGRAM"""

import re
import sys
import unittest

from driver import Window

PROGRAM = sys.argv.pop(1)


def words(window):
    """The text of the picture, as it is exported."""
    drawing = window.export("export-figure", "stop.svg").read_text()
    return re.sub(r"\s+", " ", " ".join(re.findall(r">([^<]+)</text>", drawing)))


def expect(window, text):
    window.wait(lambda: text in words(window), text)


class Tour(unittest.TestCase):
    def test_all_stops(self):
        with Window(PROGRAM) as window:
            window.settle()
            self.assertIsNone(window.look_for("Leave the Tour"))
            window.do("view", "tour=bulk")
            expect(window, "1. One function")
            for text in "2. The geometry", "3. A mesh", "of 2 level sets", "of 4 level sets":
                window.click("Next")
                expect(window, text)
            window.click("Back")
            expect(window, "of 2 level sets")

            window.do("present")
            for text in "of 4 level", "of 8 level", "of 16 level", "5. One solution", "Tension":
                window.key("Next")
                expect(window, text)
            self.assertIsNone(window.look_for("Leave the Tour"))
            self.assertNotRegex(window.text(), "tour =|levels =")

    def test_it_waits_for_a_solution(self):
        with Window(PROGRAM) as window:
            window.do("example", "invalid")
            window.settle()
            window.do("view", "tour=mesh")
            window.find("The tour begins once", "label")
            window.do("set", "levelset.min=0.1")
            window.do("solve")
            expect(window, "3. A mesh")
            window.click("Leave the Tour")
            expect(window, "Tension")


if __name__ == "__main__":
    unittest.main()
