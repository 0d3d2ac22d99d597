"""What `netgap check` says of certificates, and of claims proved again."""

import json

import pytest

import netgap
from support.command_line import run

EXAMPLE = "example:pienkosz-1"


def verdict(tmp_path, document, *flags, problem=EXAMPLE):
    (tmp_path / "result.json").write_text(json.dumps(document))
    outcome = run("check", problem, tmp_path / "result.json", "--json", *flags)
    said = json.loads(outcome.stdout)
    assert outcome.exit_code == (said["claim"] == "refuted")
    return said


def worse():
    return netgap.solve(netgap.read(EXAMPLE), "s-wide-r-max").to_dict()


def certified(problem=EXAMPLE):
    return json.loads(run("solve", problem, "--certify", "--json").stdout)


@pytest.mark.parametrize("name", netgap.data.EXAMPLES)
def test_the_papers_examples_are_certified_or_confirmed(tmp_path, name):
    result = certified(problem := f"example:{name}")
    assert verdict(tmp_path, result, "--confirm", problem=problem)["claim"] in ("certified", "confirmed")
    del result["certificate"]
    assert verdict(tmp_path, result, problem=problem)["claim"] == "unchecked"
    assert verdict(tmp_path, result, "--confirm", problem=problem)["claim"] == "confirmed"


def test_a_certificate_serves_any_solution_but_certifies_only_the_best(tmp_path):
    best = certified()
    said = verdict(tmp_path, best)
    assert (said["solution"], said["certified_bound"], said["claim"]) == ("valid", 2, "certified")
    said = verdict(tmp_path, worse() | {"certificate": best["certificate"]})
    assert (said["objective"], said["certified_bound"], said["claim"]) == (3, 2, "unchecked")
    assert verdict(tmp_path, best | {"objective": 1})["claim"] == "refuted"


def test_a_forged_certificate_certifies_nothing_and_a_malformed_one_is_refused(tmp_path):
    forged = worse() | {
        "status": "optimal",
        "bound": 3,
        "certificate": certified()["certificate"] | {"bound": 3},
    }
    said = verdict(tmp_path, forged)
    assert (said["certified_bound"], said["claim"]) == (None, "unchecked")
    (tmp_path / "result.json").write_text(json.dumps(forged | {"certificate": [1]}))
    outcome = run("check", EXAMPLE, tmp_path / "result.json")
    assert outcome.exit_code == 2 and "not a JSON object" in outcome.stderr
    assert outcome.stderr.count("is refused") == 1


@pytest.mark.parametrize(
    "claim",
    [
        {"status": "optimal", "bound": None},
        {"status": "feasible", "bound": 2.5},
        {"status": "infeasible", "solution": None, "objective": None, "bound": None},
    ],
)
def test_confirm_refutes_a_false_claim_and_shows_why(tmp_path, claim):
    assert verdict(tmp_path, worse() | claim)["claim"] == "unchecked"
    said = verdict(tmp_path, worse() | claim, "--confirm")
    assert said["claim"] == "refuted" and said["better_solution"]["paths"]
    assert "found a solution worth" in run("check", EXAMPLE, tmp_path / "result.json", "--confirm").stdout


def test_a_true_bound_short_of_the_objective_confirms_no_optimum(tmp_path):
    said = verdict(tmp_path, worse() | {"bound": 2}, "--confirm")
    assert said["claim"] == "unchecked" and "the bound 2 holds" in said["findings"][-1]


def test_confirm_out_of_time_claims_nothing(tmp_path):
    result = netgap.solve(netgap.read(EXAMPLE)).to_dict()
    said = verdict(tmp_path, result, "--confirm", "--time-limit", 0)
    assert said["claim"] == "unchecked" and "time ran out" in said["findings"][1]


def test_a_weaker_bound_than_the_certified_one_is_not_left_open(tmp_path):
    said = verdict(tmp_path, worse() | {"bound": 1, "certificate": certified()["certificate"]})
    assert said["certified_bound"] == 2 and "not checked" not in said["findings"][-1]


def test_weights_that_cancel_may_be_added_in_floating_point(tmp_path):
    network = netgap.core.Network.from_edges([(0, 1), (1, 2)], directed=True)
    problem = netgap.MaxWeightPath(network, 0, 2, [(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3)])
    netgap.write(problem, file := tmp_path / "line.json")
    result = netgap.solve(problem).to_dict()
    for figure, claim in (0.1 + 0.2 - 0.3, "confirmed"), (1e-9, "refuted"):
        stated = result | {"objective": figure, "bound": figure}
        assert verdict(tmp_path, stated, "--confirm", problem=file)["claim"] == claim
