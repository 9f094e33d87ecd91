"""Draws the gallery's thumbnails and the manual's pictures: `meson compile -C build pictures`.
Arguments: PROGRAM [DRAW-THUMBNAILS]."""

import subprocess
import sys
import time
from pathlib import Path

from driver import Window, xdotool

ROOT = Path(__file__).resolve().parents[2]

# Each picture follows on from the last, by these actions.
SCREENSHOTS = {
    "window": [("example", "case1"), ("view", "level=0.05")],
    "tour": [("view", "tour=mesh")],
    "study": [("view", "tour=none"), ("study", None)],
    "preview": [("example", "case1"), ("set", "levelset.phi=y - 0.4*x^2 - 0.3*x")],
    "typing": [("new", None), ("set", "domain.rim=-2 < x < 2"), ("solve", None),
               ("view", "levels=9"), ("set", "load.fy=-2P(|x| < 1)")],
    "invalid": [("example", "invalid")],
    "best-sag": [("example", "best-sag"), ("view", "level=0.67")],
    "presentation": [("present", None), ("view", "chart=stress")],
    "sweep": [("present", None), ("open", ROOT / "tests/problems/best-chain.btrace")],
    "gallery": [("gallery", None)],
    "membranes": [("example", "case4"), ("style", "dark")],
}


def shrink(*paths):
    palette = ["+dither", "-treedepth", "8", "-colors", "250"]
    subprocess.run(["mogrify", "-strip", *palette, *paths], check=True)


def hold_still(window):
    screens = []

    def still():
        time.sleep(0.7)
        screens.append(window.screen())
        return screens[-3:] == screens[-1:] * 3

    window.settle()
    window.wait(still, "the picture to hold still")


def draw_movie(program):
    view = ["picture-width=560", "picture-height=380", "movie-seconds=1.2", "picture-text=17"]
    subprocess.run([program, "solve", ROOT / "assets/examples/domes.btrace",
                    "--movie", ROOT / "docs/images/membranes.gif",
                    *(word for option in view for word in ("--view", option))], check=True)


def main(program, draw_thumbnails=None):
    if draw_thumbnails:
        folder = ROOT / "assets/examples/thumbnails"
        subprocess.run([draw_thumbnails, folder], check=True)
        shrink(*folder.glob("*.png"))
    draw_movie(program)
    with Window(program) as window:
        xdotool("mousemove", 1279, 799)
        for name, actions in SCREENSHOTS.items():
            for action in actions:
                window.do(*action)
            hold_still(window)
            shown = window.focus("Convergence Study") if name == "study" else window.id
            path = ROOT / f"docs/images/{name}.png"
            subprocess.run(["import", "-silent", "-window", shown, path], check=True)
            shrink(path)
            if name == "study":
                window.key("Escape")
                window.focus("BulkTrace$")


if __name__ == "__main__":
    main(*sys.argv[1:])
