"""One member, sweeps and goals, against closed forms and against the family."""
import csv
import math
from pathlib import Path

from harness import assert_close, main, problem, run, run_json, settings

CHAIN = problem("one-chain")
FILM = problem("least-tension")


def catenary_force(spare):
    """The greatest force in a chain of unit span and of unit weight per stress-free length."""
    low, high = 1e-3, 10
    for _ in range(60):
        a = (low + high) / 2
        low, high = (a, high) if 2 * a * math.sinh(0.5 / a) > 1 + spare else (low, a)
    return a * math.cosh(0.5 / a)


def test_one_member_is_that_of_the_family():
    for name, c in ("case1", 0.1), ("case2", 5), ("rings", 1.5), ("patch", 0), ("case4", 0.2):
        (level,) = run_json("solve", problem(name), "--level", str(c))["levels"]
        alone = run_json("solve", problem(name), *settings(f"levelset.value={c}", "solver.steps=2"))
        assert not alone["warnings"]
        for key in "energy", "measure", "undeformed_measure", "max_displacement", "max_von_mises":
            assert_close(alone[key], level[key], 1e-3 if key.startswith("max") else 1e-4)
        assert 0.1 < alone["steps"][0]["energy"] / alone["energy"] < 0.6
        for own, wanted in zip(alone["reactions"], level["reactions"]):
            assert math.dist(own["force"], wanted["force"]) < 1e-3 * math.hypot(*wanted["force"])


def test_one_member_in_any_units():
    for span, phi, value in (1e4, "y", 0), (1e-3, "1e6*y", 0), (1, "1e-6*y", 1e-3), (1, "y + 300", 300):
        result = run_json("solve", CHAIN, *settings(
            f"domain.ends=0 < x < {span}", f"levelset.phi={phi}", f"levelset.value={value}",
            f"material.young={1e8 * span}"))
        assert_close(result["max_von_mises"], span * catenary_force(0.1), 1e-5)
        assert_close(result["load"][1], -1.1 * span, 1e-6)


def test_one_member_has_one_row_and_can_be_probed():
    result = run_json("solve", problem("rings"), *settings("levelset.value=1.5"), "--csv", "a.csv",
                      "--probe", "1.0607,1.0607")
    with open("a.csv", newline="") as file:
        assert [float(row["c"]) for row in csv.DictReader(file)] == [1.5]
    assert_close(result["probes"][0]["von_mises"], result["max_von_mises"], 1e-4)
    run("solve", problem("rings"), *settings("levelset.value=1.5"), "--probe", "1,1", status=2)


def test_a_sweep_follows_the_catenary_and_is_closer_where_it_bends():
    sweep = run_json("solve", CHAIN, *settings("sweep.parameter=spare"), "--csv", "s.csv")["sweep"]
    values = [point["value"] for point in sweep]
    assert values == sorted(set(values)) and (values[0], values[-1]) == (0.02, 0.8)
    assert values[1] - values[0] < (values[-1] - values[-2]) / 4
    for point in sweep:
        assert_close(point["max_force"], catenary_force(point["value"]), 1e-4)
    with open("s.csv", newline="") as file:
        rows = [(float(row["spare"]), float(row["max_force"])) for row in csv.DictReader(file)]
    assert rows == [(point["value"], point["max_force"]) for point in sweep]


def test_a_sweep_may_move_a_wall_and_has_gaps():
    sweep = run_json("solve", CHAIN, "--values", "5", *settings(
        "parameters.span=1 in [-1, 3]", "domain.ends=0 < x < span", "sweep.parameter=span"))["sweep"]
    assert [point["value"] for point in sweep] == [-1, 0, 1, 2, 3]
    assert all(point["failure"] and not point["levels"] for point in sweep[:2])
    for point in sweep[2:]:
        assert_close(point["max_force"], point["value"] * catenary_force(0.1), 1e-4)


def test_every_value_that_meets_a_goal():
    goal = run_json("solve", problem("best-chain"), *settings("goal.value=0.8"))["goal"]
    assert len(goal["at"]) == 2 and goal["at"][0] < 0.25 < goal["at"][1]
    for spare in goal["at"]:
        assert_close(catenary_force(spare), 0.8, 1e-5)
    assert run_json("solve", problem("best-chain"), *settings("goal.value=greatest"))["goal"]["at"] == [0.02]
    assert run_json("solve", problem("best-chain"), *settings("goal.value=0.5"))["goal"] == {"at": [], "value": None}
    assert "nowhere 0.5" in run("solve", problem("best-chain"), *settings("goal.value=0.5")).stdout


def test_a_jump_over_the_goal_does_not_meet_it():
    jump = settings("load.fy=-1 - (spare > 0.3)", "goal.quantity=load_y", "goal.value=-1.5")
    assert run_json("solve", problem("best-chain"), *jump)["goal"]["at"] == []


def test_goals_over_c():
    family = settings("levelset.value=", "levelset.min=-0.7", "levelset.max=0.7", "goal.quantity=max_force",
                      "material.elongation=0.05 + c^2", "load.fy=-(1.05 + c^2)")
    goal = run_json("solve", CHAIN, *family, *settings("goal.value=least"))["goal"]
    best = math.sqrt(0.25773646 - 0.05)
    assert len(goal["at"]) == 2
    for c, wanted in zip(goal["at"], (-best, best)):
        assert_close(c, wanted, 2e-3)
    assert_close(goal["value"], 0.75443978, 1e-4)


def test_the_worst_member_counts_in_a_sweep_of_a_family():
    family = settings("levelset.value=", "levelset.min=1", "levelset.max=2", "load.fy=-(1 + spare)*c")
    goal = run_json("solve", problem("best-chain"), *family)["goal"]
    assert_close(goal["at"][0], 0.25773646, 2e-3)
    assert_close(goal["value"], 2 * 0.75443978, 1e-4)


def test_a_figure_names_the_swept_members():
    run("solve", problem("best-chain"), "--figure", "a.svg")
    assert "spare = 0.8" in Path("a.svg").read_text()


def test_refusals():
    for setting, words in [
        ("sweep.parameter=tensoin", "Did you mean 'tension'?"),
        ("sweep.parameter=", "nothing to vary"),
        ("parameters.tension=1000 + x", "no slider"),
        ("goal.quantity=max_displacment", "Did you mean 'max_displacement'?"),
        ("goal.value=smallest", "least or greatest"),
        ("bulk.young=1", "One member"),
    ]:
        assert words in run("check", FILM, *settings(setting), status=2).stderr, setting


main(globals())
