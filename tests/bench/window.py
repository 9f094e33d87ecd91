"""The time to `solved` in the real window, beside the command line's. Arguments: BUILD [FILE...]"""
import subprocess
import sys
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS / "gui"))

from driver import Window  # noqa: E402

PROBLEMS = ["problems/sail-snow", "bench/typed/3d-tent-pole", "bench/typed/3d-hammock", "bench/typed/3d-curtain",
            "bench/typed/2d-bulk-concrete", "problems/case4"]
RUNS = 3


def time_command_line(build: Path, problem: Path) -> float:
    start = time.perf_counter()
    subprocess.run([build / "app/bulktrace", "solve", problem], capture_output=True, check=True)
    return time.perf_counter() - start


def time_window(window: Window, problem: Path) -> tuple[float, float]:
    """To the status `solved`, and to an export that needs every load step."""
    window.do("example", "invalid")  # the solver must have nothing to start from
    window.settle()
    start = time.perf_counter()
    window.do("open", problem)
    assert window.settle() == "solved"
    solved = time.perf_counter() - start
    window.export("export-csv", "charts.csv")
    return solved, time.perf_counter() - start


def main(build: Path, problems: list[Path]) -> None:
    print("| Problem | Command line, s | Window, s | Ratio | With all load steps, s |\n|---|---|---|---|---|")
    with Window(build / "app/gui/bulktrace-gui") as window:
        for problem in problems:
            window.settle()
            command_line = min(time_command_line(build, problem) for _ in range(RUNS))
            solved, whole = min(time_window(window, problem) for _ in range(RUNS))
            print(f"| {problem.stem} | {command_line:.2f} | {solved:.2f} | **{solved / command_line:.1f}** | {whole:.2f} |",
                  flush=True)


main(Path(sys.argv[1]).resolve(),
     [Path(name).resolve() for name in sys.argv[2:]] or [TESTS / f"{name}.btrace" for name in PROBLEMS])
