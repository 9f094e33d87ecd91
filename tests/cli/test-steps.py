"""The command line takes one load step and the window ten, and both must give the same answer.

Without a second argument, the typed ropes and a few quick membranes are tried. With a folder, all
of its problems are."""
import functools
import json
import sys
from pathlib import Path

from harness import ROOT, main, run

TYPED = ROOT / "tests/bench/typed"
QUICK_MEMBRANES = ("3d-biaxial-slide", "3d-ellipsoid-balloon", "3d-tube-twist")

# In ten steps it warns of the early ones. The run over the whole folder fails on that.
KNOWN_TO_DIFFER = ("2d-sector-spokes",)

# What tells of the way to the answer.
OF_THE_WAY = {"steps", "newton_iterations", "seconds"}


def answer(path, n_steps):
    done = run("solve", path, "--json", "--threads=1", f"--set=solver.steps={n_steps}", status=None)
    result = json.loads(done.stdout or "{}")
    return {"exit": done.returncode, "messages": done.stderr} | {
        key: value for key, value in result.items() if key not in OF_THE_WAY}


def compare(path):
    one, ten = answer(path, 1), answer(path, 10)
    assert "energy" in one, one["messages"]
    differences = {key: (one.get(key), ten.get(key)) for key in one | ten if one.get(key) != ten.get(key)}
    assert not differences, differences


if len(sys.argv) > 2:
    paths = sorted(Path(sys.argv[2]).resolve().glob("*.btrace"))
else:
    paths = [path for path in sorted(TYPED.glob("*.btrace"))
             if path.stem in QUICK_MEMBRANES or (path.stem.startswith("2d") and path.stem not in KNOWN_TO_DIFFER)]
assert paths, "no problems"
main({f"test {path.stem}": functools.partial(compare, path) for path in paths})
