"""Drives the real window: actions over D-Bus, keys and clicks through X, reading through AT-SPI."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import accessible
from gi.repository import Gio, GLib

APP_ID = "org.bulktrace.BulkTrace"
PATIENCE = 120  # seconds; only a failure ever waits this long
COMPLAINT = re.compile(r"CRITICAL|WARNING|Sanitizer|runtime error")


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while True:
        asked = time.monotonic()
        if value := condition():
            return value
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.02 + min(time.monotonic() - asked, 0.5))  # leaves the window time to work


def xdotool(*arguments):
    done = subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True)
    return done.stdout.split()


def pixels(*source):
    """An image as RGB bytes, from ImageMagick's arguments for it."""
    return subprocess.run([*source, "-depth", "8", "rgb:-"], capture_output=True, check=True).stdout


def colourful(rgb):
    """The share of pixels that are far from grey."""
    samples = [rgb[i : i + 3] for i in range(0, len(rgb), 3 * 7)]
    return sum(max(pixel) - min(pixel) > 50 for pixel in samples) / len(samples)


class Window:
    def __init__(self, program, *arguments, home=None, pass_fds=(), **environment):
        self.home = Path(home or tempfile.mkdtemp(dir=os.environ["HOME"]))
        self.scale = int(environment.get("GDK_SCALE", 1))
        self.log = self.home / "log"
        self.clicks = 0
        self.bus = Gio.bus_get_sync(Gio.BusType.SESSION)
        wait_for(lambda: not self.is_on_bus(), "the last window to leave the bus")
        self.desktop = accessible.desktop(self.bus)
        own = {"XDG_STATE_HOME": self.home, "XDG_DATA_HOME": self.home}
        with open(self.log, "w") as log:
            self.process = subprocess.Popen([os.path.abspath(program), *arguments], stderr=log,
                                            cwd=self.home, env=os.environ | own | environment,
                                            pass_fds=pass_fds)
        self.wait(self.is_on_bus, "the application")
        self.id = self.focus("BulkTrace$") if os.environ["GDK_BACKEND"] == "x11" else None

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        try:
            if not failure and self.process.poll() is None:
                self.do("quit")
                self.expect_exit()
        finally:
            if failure:
                print(self.log.read_text(errors="replace"), file=sys.stderr)
            self.process.kill()
            self.process.wait()

    def expect_exit(self):
        status = self.process.wait(PATIENCE)
        log = self.log.read_text(errors="replace")
        assert status == 0 and not COMPLAINT.search(log), f"exit status {status}\n{log}"

    def wait(self, condition, what):
        def alive_and_true():
            assert self.process.poll() is None, f"the window is gone\n{self.log.read_text()}"
            return condition()

        return wait_for(alive_and_true, what)

    # Actions

    def is_on_bus(self):
        bus = ("org.freedesktop.DBus", "/", "org.freedesktop.DBus")
        name = GLib.Variant("(s)", [APP_ID])
        return self.bus.call_sync(*bus, "NameHasOwner", name, None, 0, -1)[0]

    def call(self, method, arguments):
        return self.bus.call_sync(APP_ID, "/" + APP_ID.replace(".", "/"), "org.gtk.Actions", method,
                                  arguments, None, 0, PATIENCE * 1000)

    def do(self, action, text=None):
        parameter = [] if text is None else [GLib.Variant("s", str(text))]
        self.call("Activate", GLib.Variant("(sava{sv})", [action, parameter, {}]))

    def state(self, action):
        return self.call("Describe", GLib.Variant("(s)", [action]))[0][2][0]

    def settle(self):
        """Waits until nothing is left to do, and returns the status."""
        self.wait(lambda: not self.state("busy"), "the window to settle")
        return self.state("status")

    def export(self, action, name):
        path = self.home / name
        path.unlink(missing_ok=True)
        self.do(action, path)
        status = self.settle()
        assert path.exists(), status
        return path

    def text(self):
        """The problem as it stands. This saves it."""
        return self.export("save-as", "current.btrace").read_text()

    # Widgets

    def look_for_all(self, name, role=""):
        return (node for node in accessible.showing(self.desktop)
                if name in node.name and role in node.role())

    def look_for(self, name, role=""):
        return next(self.look_for_all(name, role), None)

    def find(self, name, role=""):
        return self.wait(lambda: self.look_for(name, role), f"a widget called {name}")

    def box(self, name, role=""):
        """Left, top, width and height, once it has been laid out and holds still."""
        node, boxes = self.find(name, role), []

        def still():
            boxes.append(node.box())
            return boxes[-1] and boxes[-1][2] > 0 and boxes[-3:] == boxes[-1:] * 3

        self.wait(still, f"{name} to be laid out")
        return [self.scale * length for length in boxes[-1]]

    def expect_text(self, name, condition):
        node = self.find(name, "text")
        self.wait(lambda: condition(node.text()), f"other text in {name}")

    # Keys and the pointer

    def focus(self, title):
        window = self.wait(lambda: xdotool("search", "--onlyvisible", "--name", title), title)[-1]
        xdotool("windowfocus", "--sync", window)
        return window

    def focus_dialog(self):
        """One that has no title to find it by."""
        def others():
            return set(xdotool("search", "--onlyvisible", "--pid", self.process.pid)) - {self.id}

        xdotool("windowfocus", "--sync", self.wait(others, "a dialog").pop())

    def point_at(self, name, role="", along=0.5):
        left, top, width, height = self.box(name, role)
        xdotool("mousemove", "--window", self.id, int(left + along * width),
                top + height // 2)

    def click(self, name, role="button"):
        self.point_at(name, role)
        xdotool("click", 1)
        self.clicks += 1

    def open_menu(self, name, least_items=1):
        """GTK 4.22 gives the items no names, so they are counted."""
        self.click(name)
        self.wait(lambda: sum(node.role() == "menu item" for node in accessible.showing(self.desktop))
                  >= least_items, f"the items of {name}")

    def resize(self, width, height):
        xdotool("windowsize", "--sync", self.id, width, height)
        self.wait(lambda: (box := self.box("Main Menu"))[0] + box[2] < width, "the new width")

    def scroll_to(self, name, role=""):
        """Turns the wheel over the form until a widget of it is in sight."""
        pane = self.box("Problem form")

        def in_sight():
            _, top, _, height = self.box(name, role)
            is_above, is_below = top < pane[1], top + height > pane[1] + pane[3]
            if is_above or is_below:
                xdotool("mousemove", "--window", self.id, pane[0] + 30, pane[1] + 30,
                        "click", "--repeat", 2, 5 if is_below else 4)
            return not (is_above or is_below)

        self.wait(in_sight, f"{name} to come into sight")

    def enter(self, key, text):
        """Fills a field of the form, wherever that is."""
        self.scroll_to(key, "text")
        self.fill(key, text)

    def press(self, name):
        self.scroll_to(name, "button")
        self.click(name)

    def start_new(self):
        self.open_menu("File")
        self.key("Home", "Return")
        self.find("New problem", "label")
        self.settle()

    def key(self, *keys):
        xdotool("key", *keys)

    def type(self, text):
        xdotool("type", "--", text)

    def fill(self, name, text):
        self.click(name, "text")
        self.key("ctrl+a")
        self.type(text)
        self.expect_text(name, text.__eq__)

    def screen(self, crop="100%"):
        return pixels("import", "-silent", "-window", "root", "-crop", crop)

    def screenshot(self, path):
        subprocess.run(["import", "-silent", "-window", "root", path], check=True)
