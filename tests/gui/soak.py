"""Random edits, solves, cancels and exports in the real window. Arguments: PROGRAM [ACTIONS [SEED]].

It fails on a crash, a toolkit warning, a picture that is not of the current problem, or memory that
keeps growing. PROGRAM is the window with heap-probe.c linked in."""

import random
import socket
import sys
from statistics import median

from driver import Window, pixels

EXAMPLES = ["case1", "case2", "case3", "case5", "rings", "holed-plate", "invalid", "balloons"]
SETTINGS = ["material.young={big}", "material.young=-{big}", "material.young=({big}",
            "material.prestress={small}", "load.fx={small}", "load.fx=", "levelset.split=true",
            "levelset.split=false", "mesh.tolerance=1e-3", "solver.steps=3", "mesh.size=1e-9",
            "problem.title=<b>&{small}", "domain.extra=x - 9{big}", "domain.extra=", "no.such=1",
            "sweep.parameter=weight", "sweep.parameter=", "view.step=2"]
EXPORTS = {"export-png": "png", "export-vtu": "vtu", "export-levels-vtu": "vtu",
           "export-csv": "csv", "export-chains": "svg", "save-as": "btrace"}
CHECK_EVERY = 50
MOST_GROWTH = 1.1  # of allocated memory, from the middle of a long run to its end
CYCLES = 12
SERIES = 3
# Frames in flight vary the heap by up to 1 MB, which is 125 kB a cycle. A cycle's scenes take
# several MB. Smaller leaks are for LeakSanitizer.
MOST_BYTES_PER_CYCLE = 300_000


def act(window, dice):
    kind = dice.choices(["set", "plain", "example", "export", "view", "wait"], [6, 8, 2, 2, 1, 3])[0]
    if kind == "set":
        values = {"big": dice.randint(1000, 30000), "small": dice.randint(0, 9)}
        window.do("set", dice.choice(SETTINGS).format(**values))
    elif kind == "plain":
        window.do(dice.choice(["solve", "solve", "solve", "cancel", "undo", "redo", "live"]))
    elif kind == "example":
        window.do("example", dice.choice(EXAMPLES))
    elif kind == "export":
        action = dice.choice(list(EXPORTS))
        window.do(action, f"soak.{EXPORTS[action]}")
    elif kind == "view":
        window.do(dice.choice(["fit", "play", "next-step", "previous-step", "pin", "unpin"]))
    else:
        window.settle()


def solved_picture(window):
    window.do("solve")
    window.do("view", "picture-size=slide")  # and not that of the view, which messages change
    window.do("view", "picture-width=800")
    window.settle()
    window.do("fit")  # after a small edit the camera stays where it was
    return pixels("convert", window.export("export-png", "check.png"))


def check_picture(window, dice):
    """What follows the random actions must look as it does in a fresh start of the same problem."""
    window.do("example", "case1")
    window.settle()
    for _ in list(window.home.glob("bulktrace/drafts/*")):
        window.do("discard-draft")
    window.do("set", f"parameters.tilt={dice.randint(-45, 45)}")
    shown = solved_picture(window)
    text = window.text()
    window.do("open", "check.png")
    assert window.text() == text, "the picture carries another problem"
    fresh = solved_picture(window)
    differing = sum(a != b for a, b in zip(shown, fresh))
    assert shown == fresh, f"the picture is stale in {differing} of {len(shown)} samples"


def allocated_bytes(probe):
    probe.send(b"?")
    return int(probe.recv(32))


def cycle(window):
    """Opens, edits, solves, draws and exports, and ends where the last cycle did."""
    window.do("example", "case1")
    window.do("set", "parameters.tilt=10")
    window.do("solve")
    window.settle()
    window.do("undo")
    window.do("solve")
    window.do("view", "picture-width=200")
    window.export("export-png", "cycle.png")


def growth_per_cycle(window, probe):
    """Compares the median memory of the first and of the last third of equal cycles."""
    memory = []
    for _ in range(CYCLES):
        cycle(window)
        memory.append(allocated_bytes(probe))
    third = CYCLES // 3
    growth = int(median(memory[-third:]) - median(memory[:third])) // (CYCLES - third)
    print(f"{growth} bytes more in each cycle: {memory}", flush=True)
    return growth


def check_cycles(window, probe):
    """The heap sometimes dips by several MB for a few cycles. A leak shows in every series."""
    growths = (growth_per_cycle(window, probe) for _ in range(SERIES))
    assert any(growth < MOST_BYTES_PER_CYCLE for growth in growths), "memory keeps growing"


def check_long_run(megabytes):
    quarter = len(megabytes) // 4
    if quarter >= 3:
        middle, end = max(megabytes[quarter : 2 * quarter]), min(megabytes[-quarter:])
        assert end < MOST_GROWTH * middle, f"memory grew from {middle:.0f} to {end:.0f} MB"


def main(program, actions=1000, seed=1):
    dice, megabytes = random.Random(int(seed)), []
    probe, far_end = socket.socketpair()
    with Window(program, pass_fds=[far_end.fileno()], BT_HEAP_PROBE=str(far_end.fileno())) as window:
        far_end.close()
        window.settle()
        for done in range(1, int(actions) + 1):
            act(window, dice)
            if done % CHECK_EVERY == 0:
                check_picture(window, dice)
                megabytes.append(allocated_bytes(probe) / 2**20)
                print(f"{done} actions, {megabytes[-1]:.0f} MB", flush=True)
        check_cycles(window, probe)
    check_long_run(megabytes)


if __name__ == "__main__":
    main(*sys.argv[1:])
