"""The commands, their output and their exit statuses."""
import csv
import os
import pty
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

from harness import PROGRAM, ROOT, assert_close, main, problem, run, run_json, settings

CASE1 = problem("case1")
COARSE = settings("mesh.tolerance=1e-3")


def test_solve_json():
    title = 'a "quoted" \\ <b>title</b> é'
    result = run_json("solve", CASE1, "--probe", "0,0", "--level", "-1/10", "--profile",
                      *settings(f"problem.title={title}"))
    assert set(result) >= set("""converged load_factor newton_iterations elements element order dofs
        measure undeformed_measure energy residual_error error_estimate max_displacement
        max_von_mises min_principal_stress wrinkled_fraction probes levels warnings""".split())
    assert result["converged"] and result["load_factor"] == 1 and result["title"] == title
    assert set(result["seconds"]) == {"mesh", "assemble", "factor", "total"}
    assert_close(result["reactions"][0]["force"][1], 100 * result["undeformed_measure"], 1e-6)

    probe, level = result["probes"][0], result["levels"][0]
    assert probe["point"] == [0, 0] and abs(probe["phi"]) < 1e-6 and probe["displacement"][1] < 0
    (xx, _), (_, yy) = probe["cauchy_stress"]
    assert_close(xx + yy, probe["von_mises"], 1e-9)
    assert level["c"] == -0.1
    assert (result["profile"]["least_stress"]["max_von_mises"] <= level["max_von_mises"]
            <= result["profile"]["greatest_stress"]["max_von_mises"])


def test_solve_text_from_standard_input():
    output = run("solve", "-", input=Path(CASE1).read_text()).stdout
    assert_close(float(re.search(r"Stored energy +(\S+)", output)[1]), 0.007792649686398, 1e-5)


def test_profile_csv():
    result = run_json("solve", CASE1, "--csv", "p.csv", "--count", "7", "--level", "0")
    with open("p.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 7
    assert_close(float(rows[0]["c"]), -0.15, 1e-12)
    assert_close(float(rows[3]["energy"]), result["levels"][0]["energy"], 1e-6)


def test_limit_point_keeps_the_last_state():
    result = run_json("solve", problem("balloons"), *settings("load.pressure=200"),
                      *settings("mesh.order=2", "mesh.size=1"), "--vtu", "last.vtu", status=4)
    assert not result["converged"] and 0 < result["load_factor"] < 1 and Path("last.vtu").exists()


def test_check():
    valid = run_json("check", CASE1)
    assert valid["valid"] and valid["critical_values"] == []
    holed = run_json("check", problem("holed-plate"), status=3)
    assert not holed["valid"] and [round(c, 6) for c in holed["critical_values"]] == [-0.3, 0.3]
    assert len(holed["valid_intervals"]) == 3
    assert "minimum at (0.2, 0)" in run("check", problem("refused/extremum"), status=3).stdout


def test_converge():
    study = run_json("converge", CASE1, "--orders", "3,1", "--refinements", "2", "--csv", "s.csv",
                     "--energy", "0.007792649686398", "--measure", "0.1644415441224")
    assert [r["order"] for r in study["runs"]] == [1, 1, 1, 3, 3, 3]
    last = study["runs"][-1]
    assert_close(last["energy_error"], abs(last["energy"] / 0.007792649686398 - 1), 1e-6)
    assert study["rates"][1]["energy"] > 3.5
    with open("s.csv", newline="") as file:
        assert float(list(csv.DictReader(file))[-1]["energy"]) == last["energy"]


def test_converge_chooses_meshes_that_fit():
    solid = [problem("case4"), *settings("bulk.young=1", "bulk.extent=interval", "prescribed.uz=x*y/10")]
    runs = run_json("converge", *solid)["runs"]
    assert [r["order"] for r in runs] == [1, 1, 2, 2, 3, 3]
    assert len(run_json("converge", *solid, "--orders", "1", "--refinements", "2")["runs"]) == 3


def test_all_cores_work_with_the_openmp_build_of_openblas():
    (library,) = Path("/usr/lib").glob("*/openblas-openmp")
    done = run("solve", problem("case4"), variables={
        "LD_LIBRARY_PATH": str(library), "OMP_NUM_THREADS": "3",
        "OMP_DISPLAY_AFFINITY": "true", "OMP_AFFINITY_FORMAT": "team of %N"})
    assert "team of 3" in done.stderr


def test_new_names_solve_as_their_long_forms():
    for new, old in [
        ("load.fy=-10*floor(1.7*x)", "load.fy=-10*(x > 1/1.7) - 10*(x > 2/1.7) - 10*(x > 3/1.7)"),
        ("load.fy=-10*ceil(1.7*c)", "load.fy=-10 - 10*(phi > 1/1.7)"),
        ("load.fy=-11 - 10*(-1)^floor(x + 0.3)", "load.fy=-21 + 20*(0.7 < x < 1.7)"),
        ("load.fy=-11 - 10*sign(x - 0.7)", "load.fy=-1 - 20*(x > 0.7)"),
        ("load.fy=-1 - 99*(x > 0.53 and not x > 0.55 or x > 1.9)", "load.fy=-1 - 99*(0.53 < x < 0.55) - 99*(x > 1.9)"),
        ("material.young=1000/grad_phi", "material.young=1000/hypot(1, 0.2*x)"),
        ("interior.posts=x - floor(x) - 0.3", "interior.posts=(x - 0.3)*(x - 1.3)"),
    ]:
        others = ["levelset.phi=y + 0.1*x^2", "load.fy=-10"]
        others += ["boundary.posts.clamped=true"] * new.startswith("interior")
        first, second = (run_json("solve", problem("patch"), *settings(*others, form)) for form in (new, old))
        assert not first["warnings"] and first["elements"] == second["elements"], new
        assert_close(first["energy"], second["energy"], 1e-6)


def test_many_steps_are_followed():
    result = run_json("solve", problem("patch"), *settings("load.fy=-floor(40*x)"))
    assert not result["warnings"]
    assert_close(result["load"][1], -sum(range(80)) / 40, 1e-6)


def test_examples_are_problems():
    names = [line.split()[0] for line in run("examples").stdout.splitlines()]
    assert len(names) >= 15
    assert run_json("check", "-", input=run("examples", "case1").stdout)["valid"]
    assert "Did you mean 'hencky'?" in run("examples", "henky", status=2).stderr


def test_a_picture_carries_its_problem():
    first = run_json("solve", CASE1, *COARSE, *settings("load.fy=-50"), "--png", "a b.png",
                     "--size", "320x200")
    assert Path("a b.png").read_bytes()[16:24] == (320).to_bytes(4, "big") + (200).to_bytes(4, "big")
    assert_close(run_json("solve", "a b.png")["energy"], first["energy"], 1e-9)


def test_wrong_commands():
    shutil.copy(CASE1, "p.btrace")
    for line, status, words in [
        ("slove p.btrace", 2, "Did you mean 'solve'?"),
        ("solve", 2, "file is missing"),
        ("solve p.btrace p.btrace", 2, "too many"),
        ("solve p.btrace --jsno", 2, "--jsno"),
        ("solve missing.btrace", 1, "missing.btrace"),
        ("solve .", 1, "directory"),
        ("solve p.btrace --probe 1", 2, "X,Y"),
        ("solve p.btrace --probe 5,5", 2, "outside"),
        ("solve p.btrace --level 5", 2, "outside"),
        ("solve p.btrace --threads -1", 2, "--threads"),
        ("solve p.btrace --size 9000x1", 2, "8192"),
        ("solve p.btrace --set parameters.tlit=1", 2, "Did you mean 'tilt'?"),
        ("solve p.btrace --set mesh.file=missing.msh", 1, "missing.msh"),
        ("solve p.btrace --csv ./p.btrace", 2, "is an input"),
        ("solve p.btrace --vtu missing/p.vtu", 1, "Cannot write missing/p.vtu"),
        ("solve p.btrace --levels-vtu a.STL", 2, "--surface"),
        ("solve p.btrace --csv a.vtu", 2, "end its name in .csv"),
        ("solve p.btrace --surface a.vtu", 2, ".stl, .obj or .glb"),
        ("solve p.btrace --surface a.stl", 2, "only triangles"),
        ("converge p.btrace --orders 1,9", 2, "--orders"),
    ]:
        message = run(*line.split(), status=status).stderr
        assert words in message, f"{line}: {message}"


def test_every_option_is_documented():
    assert re.fullmatch(r"bulktrace \d+\.\d+\.\d+\n", run("--version").stdout)
    assert "converge" in run("--help").stdout
    usage = "".join(run(command, "--help").stdout for command in ("solve", "check", "converge"))
    for page in "docs/command-line.md", "assets/bulktrace.1":
        text = (ROOT / page).read_text().replace("\\-", "-")
        assert not [option for option in re.findall(r"--[a-z-]+", usage) if option not in text]


def test_no_toolkit_is_loaded():
    libraries = subprocess.check_output(["ldd", PROGRAM], text=True)
    assert not re.search("gtk|cairo|epoxy|pango", libraries)


def test_standard_output():
    rows = list(csv.DictReader(run("solve", CASE1, "--csv", "-", "--count", "3").stdout.splitlines()))
    assert [float(row["c"]) for row in rows] == [-0.15, 0, 0.15]
    assert run("converge", CASE1, "--orders", "1", "--csv", "-").stdout.startswith("order,")
    for options in ["--csv", "-", "--json"], ["--csv", "-", "--vtu", "-"], ["--pvd", "-"]:
        run("solve", CASE1, *options, status=2)
    assert not os.listdir()


def test_names_are_checked_before_solving():
    os.symlink(".", "here")
    for options in ["--csv", "a", "--vtu", "here/a"], ["--pvd", "a.pvd", "--vtu", "a-0002.vtu"]:
        assert "both write" in run("solve", CASE1, *options, status=2).stderr
    done = run("solve", CASE1, "--csv", "a.csv", "--vtu", "missing/a.vtu", status=1)
    assert "missing/a.vtu" in done.stderr and not done.stdout
    assert os.listdir() == ["here"]


def test_closed_pipe_keeps_the_files():
    for number, options in enumerate([[], ["--csv", "-"]]):
        reading, writing = os.pipe()
        os.close(reading)
        done = subprocess.run([PROGRAM, "solve", CASE1, *options, "--vtu", f"{number}.vtu"],
                              stdout=writing, stderr=subprocess.PIPE, check=False)
        os.close(writing)
        assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")
    assert sorted(os.listdir()) == ["0.vtu", "1.vtu"]


def is_writing_here(process):
    links = f"/proc/{process.pid}/fd"
    try:
        return any(os.readlink(f"{links}/{n}").startswith(os.getcwd()) for n in os.listdir(links))
    except OSError:  # it closed one meanwhile
        return False


def test_hangup_leaves_no_half_file():
    with subprocess.Popen([PROGRAM, "solve", CASE1, *settings("solver.steps=1000"), "--pvd", "p.pvd"],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                          preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) as process:
        while process.poll() is None and not is_writing_here(process):
            time.sleep(0.001)
        process.send_signal(signal.SIGHUP)
        assert process.wait(timeout=120) == -signal.SIGHUP
    for name in os.listdir():
        with open(name, "rb") as file:
            assert name.startswith("p") and file.read().endswith(b"</VTKFile>\n")


def test_progress_and_interrupt():
    terminal, device = pty.openpty()
    long = settings("mesh.order=6", "mesh.size=0.2", "solver.steps=1000")
    with subprocess.Popen([PROGRAM, "solve", problem("case4"), *long, "--pvd", "p.pvd"], stderr=device,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        os.close(device)
        shown = os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=120) == -signal.SIGINT
    assert b"Solving [" in shown and b"Cancelled." in os.read(terminal, 10000)
    assert not os.listdir()


main(globals())
