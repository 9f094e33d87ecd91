"""Checks that no source files call each other in a circle. Run it in the root, after a build.

    check-circles.py BUILD [FOLDER...]
"""
import json
import os
import subprocess
import sys

# The folders that are checked, unless others are named.
FOLDERS = ["core", "app", "ui"]


def object_files(build: str) -> dict[str, str]:
    """The object file of each source file of the program."""
    objects: dict[str, str] = {}
    with open(os.path.join(build, "compile_commands.json"), encoding="utf-8") as commands:
        for command in json.load(commands):
            source = os.path.relpath(os.path.join(build, command["file"]))
            if source.startswith(("app/", "ui/", "core/")):
                objects.setdefault(source, os.path.join(build, command["output"]))
    return objects


def symbols(path: str, option: str) -> list[str]:
    return subprocess.check_output(["nm", "-gj", option, path], text=True).split()


def calls(objects: dict[str, str]) -> dict[str, dict[str, str]]:
    """For each file, the files that it uses, and one symbol that it takes from each."""
    home = {name: source for source, path in objects.items() for name in symbols(path, "--defined-only")}
    return {
        source: {home[name]: name for name in symbols(path, "--undefined-only") if name in home}
        for source, path in objects.items()
    }


def reached_from(start: str, uses: dict[str, dict[str, str]]) -> set[str]:
    reached: set[str] = set()
    waiting = [start]
    while waiting:
        new = uses[waiting.pop()].keys() - reached
        reached |= new
        waiting += new
    return reached


def main() -> int:
    folders = tuple(f"{folder}/" for folder in sys.argv[2:] or FOLDERS)
    objects = object_files(sys.argv[1])
    uses = calls({source: path for source, path in objects.items() if source.startswith(folders)})
    reach = {source: reached_from(source, uses) for source in uses}
    circles = {tuple(sorted(b for b in reach[a] if a in reach[b])) for a in uses} - {()}
    for circle in sorted(circles):
        print("These files call each other in a circle:", file=sys.stderr)
        for source in circle:
            for other in sorted(uses[source].keys() & circle):
                print(f"  {source} takes {uses[source][other]} from {other}", file=sys.stderr)
    return 1 if circles else 0


sys.exit(main())
