"""Checks which folder includes which, and that no type name is defined twice. Run it in the root."""
import collections
import re
import subprocess
import sys

# A folder may include only those on later lines. docs/architecture.md shows the same list.
LAYERS = """
    app
    ui/window ui/report
    ui/explorer
    ui/model
    ui/export
    ui/render ui/charts
    ui/draw ui/form ui/teaching ui/widgets
    core/io
    core/design
    core/solver
    core/equilibrium core/accuracy
    core/structure core/scene
    core/results core/meshing
    core/fem core/geometry
    core/linear
    core/problem core/mesh
    core/mechanics core/expr core/element
    core/base
"""
DEPTH = {
    folder: depth for depth, line in enumerate(LAYERS.splitlines()) for folder in line.split()
}

# Arrows that point down, and are still not wanted.
NEVER = {
    "core/fem": {"core/problem", "core/mechanics"},
    "core/mesh": {"core/mechanics"},
    "core/io": {"core/meshing"},
    "core/equilibrium": {"core/meshing"},
    "core/structure": {"core/meshing"},
    "core/scene": {"core/meshing"},
    "ui/render": {"core/solver"},
}

INCLUDE = re.compile(r'^#include "((?:app|ui|core)/[^"]*)"', re.M)
TYPE_NAME = re.compile(
    r"^\} (\w+);|^typedef [^;({]*?(\w+)(?:\[\w+\])*;|^typedef [^;({]*?\(?\*?(\w+)\)?\("
    r"|^G_DECLARE_\w+\((\w+)",
    re.M,
)


def folder_of(path: str) -> str:
    return "app" if path.startswith("app/") else "/".join(path.split("/")[:2])


def wrong_includes(path: str, text: str) -> list[str]:
    own = folder_of(path)
    if own not in DEPTH:
        return [f"{path}: its folder has no place among the layers"]
    return [
        f"{path}: {own} may not include {header}"
        for header in INCLUDE.findall(text)
        if (other := folder_of(header)) != own
        and (DEPTH.get(other, 0) <= DEPTH[own] or other in NEVER.get(own, ()))
    ]


def repeated_types(sources: dict[str, str]) -> list[str]:
    places = collections.defaultdict(set)
    for path, text in sources.items():
        for groups in TYPE_NAME.findall(text):
            places["".join(groups)].add(path)
    return [
        f"{name} is defined in {' and '.join(sorted(paths))}"
        for name, paths in sorted(places.items())
        if len(paths) > 1
    ]


def main() -> int:
    patterns = [f"{top}/*.[ch]" for top in ("app", "ui", "core")]
    paths = subprocess.check_output(["git", "ls-files", *patterns], text=True).split()
    sources = {path: open(path, encoding="utf-8").read() for path in paths}
    faults = [fault for path, text in sources.items() for fault in wrong_includes(path, text)]
    faults += repeated_types(sources)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


sys.exit(main())
