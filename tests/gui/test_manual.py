"""The manual inside the window, and the steps of its lessons. Arguments: PROGRAM [CLASS[.TEST]]..."""

import re
import sys
import unittest
from pathlib import Path

from driver import Window, xdotool

PROGRAM = sys.argv.pop(1)
ROOT = Path(__file__).resolve().parents[2]
BUNDLED = re.findall(r"<file>(.*)</file>", (ROOT / "ui/teaching/manual.gresource.xml").read_text())
PAGES = {name: (ROOT / "docs" / name).read_text() for name in BUNDLED if name.endswith(".md")}


def anchors(text):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", text, re.M)}


class Manual(unittest.TestCase):
    def test_every_link_leads_somewhere_in_it(self):
        self.assertEqual({path.name for path in ROOT.glob("docs/*.md")} - set(PAGES), {"architecture.md"})
        for name, text in PAGES.items():
            for address in re.findall(r"\]\((?!\w+://)([^)]*)\)", text):
                page, _, anchor = address.partition("#")
                self.assertIn(page or name, BUNDLED, name)
                if anchor:
                    self.assertIn(anchor, anchors(PAGES[page or name]), name)

    def test_every_page_opens(self):
        with Window(PROGRAM) as window:
            for name, text in PAGES.items():
                window.do("manual", name)
                self.assertEqual(window.settle(), "solved", name)
            window.do("manual", "guide.md#scripts")
            window.wait(lambda: 0 < window.box("Menus, shortcuts and scripts", "label")[1] < 200, "the heading")
            window.do("manual", "nothing")
            self.assertRegex(window.settle(), "^failed: .*no page")

    def test_a_click_sets_up_a_step(self):
        with Window(PROGRAM) as window:
            window.do("manual", "lessons#2-the-best-sag-and-real-chains")
            manual = window.focus("^Manual$")
            window.wait(lambda: 0 < window.box("2. The best sag", "label")[1] < 200, "the lesson")
            boxes = [node.box() for node in window.look_for_all("Set Up", "button")]
            left, top, width, height = min((box for box in boxes if box[1] > 60), key=lambda box: box[1])
            xdotool("mousemove", "--window", manual, left + width // 2, top + height // 2, "click", 1)
            window.focus("^Which sag is best")
            self.assertEqual(window.settle(), "solved")
            self.assertIsNone(window.look_for("Chart:"))

    def test_every_step_can_be_set_up(self):
        """One after another, and none leaves an edit to ask about. One shows what cannot be solved."""
        steps = re.findall(r"<!-- set-up:(.*?)-->", PAGES["lessons.md"], re.S)
        self.assertGreater(len(steps), 20)
        with Window(PROGRAM) as window:
            for step in steps:
                window.do("confirm", f"example {step.strip()}")
                fails = step.strip() == "invalid"
                self.assertRegex(window.settle(), "^failed: " if fails else "^solved", step)
            self.assertIsNone(window.look_for("has changes"))


if __name__ == "__main__":
    unittest.main()
