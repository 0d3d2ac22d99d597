"""No command hands a file's control characters to the terminal."""

import json

import networkx as nx
import pytest

import netgap
from support.command_line import run

NAME = "a\x1b]0;title\x07\x9b2J\x7f\u202e"


@pytest.fixture
def case(tmp_path):
    graph = nx.Graph([("s", NAME), (NAME, "t"), ("s", "t")])
    netgap.write(netgap.ConstrainedCut(graph, "s", "t", ("s", "t"), name=NAME), tmp_path / "case.json")
    return tmp_path / "case.json"


def is_harmless(outcome):
    return "title" in outcome.output and outcome.output.replace("\n", "").isprintable()


@pytest.mark.parametrize("command", ["solve", "cuts", "sweep", "convert", "compare --method fast"])
def test_names_are_spelled_out(case, command):
    assert is_harmless(run(*command.split(), case))


def test_so_are_errors_and_stored_results(case, tmp_path):
    assert is_harmless(run("solve", tmp_path / f"{NAME}.json"))
    result = json.loads(run("solve", case, "--json").stdout)
    result |= {"status": NAME, "solution": None, "objective": None, "bound": None}
    (tmp_path / "result.json").write_text(json.dumps(result))
    assert is_harmless(run("check", case, tmp_path / "result.json"))


def test_converted_json_keeps_the_name(case):
    assert json.loads(run("convert", case).stdout)["name"] == NAME
