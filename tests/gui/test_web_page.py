"""The exported HTML page, in a real browser. Arguments: PROGRAM [CLASS[.TEST]]..."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(sys.argv.pop(1))
EXAMPLES = Path(__file__).resolve().parents[2] / "assets/examples"
TITLE = "</title><script>document.title = 'x'</script> & {{stops}}"

# Uses the page as a reader would, and then replaces it by what was seen.
READER = """<script>addEventListener("load", async () => {
  const bar = document.querySelector("input[type=range]"), seen = {stops: []};
  const look = () => {
    const shown = [...document.querySelectorAll("figure")].filter(stop => stop.offsetHeight > 0);
    return {count: shown.length, text: shown[0].innerText, spoken: bar.ariaValueText,
            images: [...shown[0].querySelectorAll("img")].map(image => {
              const pen = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
              pen.drawImage(image, 0, 0);
              return pen.getImageData(0, 0, image.naturalWidth, image.naturalHeight).data
                        .reduce((sum, byte) => (31 * sum + byte) | 0, 0);
            })};
  };
  seen.first = look();
  for (let i = 0; i <= bar.max; i++) {
    bar.value = i;
    bar.dispatchEvent(new Event("input"));
    seen.stops.push(look());
  }
  const button = document.querySelector("button");
  button.click();
  seen.played = [bar.valueAsNumber, button.innerText];
  await new Promise(done => setTimeout(done, 10000));
  seen.played.push(bar.valueAsNumber, button.innerText);
  Object.assign(seen, {title: document.title, problem: document.querySelector("pre").textContent,
                       file: decodeURIComponent(document.querySelector("a").href.split(",")[1]),
                       fetched: performance.getEntriesByType("resource").length});
  document.documentElement.textContent = JSON.stringify(seen).replace(/[<>&]/g,
      letter => "\\\\u00" + letter.charCodeAt(0).toString(16));
});</script>"""


def read_page(example, *options):
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "page.html"
        subprocess.run([PROGRAM, "solve", EXAMPLES / f"{example}.btrace", "--movie", page,
                        "--view", "picture-width=240", *options], check=True, capture_output=True)
        page.write_text(page.read_text() + READER)
        flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", "--disable-quic",
                 f"--user-data-dir={folder}/profile", "--virtual-time-budget=20000", "--dump-dom",
                 *["--no-sandbox"] * (os.geteuid() == 0)]
        dom = subprocess.run([shutil.which("chromium"), *flags, page.as_uri()], check=True,
                             capture_output=True, text=True, timeout=200).stdout
    return json.loads(re.search(r"\{.*\}", dom)[0])


def number(stop, name):
    return float(re.search(rf"{name} ([\d.]+)", stop["text"])[1])


class WebPage(unittest.TestCase):
    def check_stops(self, seen, count):
        stops = seen["stops"]
        self.assertEqual([stop["count"] for stop in stops], [1] * count)
        for image in (0, 1):
            self.assertEqual(len({stop["images"][image] for stop in stops}), count)
        self.assertEqual(seen["played"], [0, "Pause", count - 1, "Play"])
        self.assertEqual(seen["fetched"], 0)

    def test_load(self):
        """Hencky's disc sags by 0.0653 times the cube root of its weight."""
        seen = read_page("hencky", "--set", "parameters.weight=1", "--set", "solver.steps=8",
                         "--set", f"problem.title={TITLE}")
        self.check_stops(seen, 9)
        self.assertEqual(seen["first"], seen["stops"][8])
        self.assertEqual(seen["stops"][1]["spoken"], "12.5 % of the load")
        for step, sag in ((0, 0), (1, 0.0653 / 2), (8, 0.0653)):
            self.assertAlmostEqual(number(seen["stops"][step], "Largest displacement"), sag, delta=2e-4)
        self.assertEqual(seen["title"], TITLE)
        self.assertIn(f"title = {TITLE}", seen["problem"])
        self.assertEqual(seen["file"], seen["problem"])

    def test_level(self):
        seen = read_page("case1", "--animate", "level")
        self.check_stops(seen, 21)
        self.assertEqual(seen["first"]["spoken"], "c = 0")
        for stop, stress in ((0, 26.1), (10, 46.8), (20, 58.0)):
            self.assertAlmostEqual(number(seen["stops"][stop], "Largest stress"), stress, delta=0.06)

    def test_parameter(self):
        seen = read_page("case1", "--animate", "weight", "--set", "parameters.weight=200 in [100, 300]")
        self.check_stops(seen, 21)
        self.assertEqual(seen["first"]["spoken"], "weight = 200")
        self.assertAlmostEqual(number(seen["stops"][0], "Largest stress"), 58, delta=0.1)
        self.assertAlmostEqual(number(seen["first"], "Largest stress"), 114, delta=0.5)


if __name__ == "__main__":
    unittest.main()
