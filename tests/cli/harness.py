"""What the tests of the whole program share. Their first argument is the program."""
import json
import os
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

PROGRAM = str(Path(sys.argv[1]).resolve())
ROOT = Path(__file__).resolve().parents[2]
PROBLEMS = ROOT / "tests/problems"
ENVIRONMENT = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY")}


def problem(name):
    return str(PROBLEMS / f"{name}.btrace")


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def run(*arguments, status=0, variables=None, **options):
    """Runs the program with no display, and asserts its exit status unless that is None."""
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=200,
                          env=ENVIRONMENT | (variables or {}), check=False, **options)
    assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
    return done


def refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout, parse_constant=refuse_constant)


def assert_close(value, expected, tolerance):
    assert abs(value - expected) <= tolerance * abs(expected), f"{value!r} is not {expected!r}"


def main(tests):
    """Runs the functions in `tests` whose names start with "test", each in an empty folder."""
    tests = {name: test for name, test in tests.items() if name.startswith("test")}
    print(f"1..{len(tests)}")
    failed = False
    for number, (name, test) in enumerate(tests.items(), 1):
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            try:
                test()
                print(f"ok {number} {name}", flush=True)
            except Exception:  # one failure must not hide the others
                failed = True
                print(f"not ok {number} {name}", flush=True)
                print(name, traceback.format_exc(), file=sys.stderr, sep="\n")
            os.chdir(ROOT)
    sys.exit(failed)
