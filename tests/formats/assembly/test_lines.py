"""Free ends, a number of stops, and the line's table."""

import json

import pytest

import netgap
from netgap.core import InputError, Network, NotApplicable, Path
from netgap.core.errors import InvalidSolution
from netgap.formats.assembly.problems import problem_from_dict

STREET = Network.from_edges(["ab", "bc", "cd"], directed=False, length=[2, 3, 4])
TRIPS = {("a", "b"): 1, ("a", "c"): 10, ("b", "c"): 4, ("c", "a"): 3, ("a", "d"): 2, ("a", "a"): 50}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "streets.csv").write_text("source,target,length\na,b,2\nb,c,3\nc,d,4\n")
    (tmp_path / "trips.csv").write_text("source,target,demand\nb,d,7\na,b,1\n")
    return tmp_path / "streets.csv", {"problem": "max-weight-path", "demands": tmp_path / "trips.csv"}


def test_free_ends_are_those_not_given(files):
    streets, options = files
    assert netgap.solve(netgap.read(streets, **options, free_ends=True, max_stops=3)).objective == 7
    assert (
        netgap.solve(netgap.read(streets, **options, free_ends=True, source="a", max_stops=3)).objective == 1
    )
    with pytest.raises(InputError, match="needs a target; add --target NODE, or --free-ends"):
        netgap.read(streets, **options, source="a")


def test_a_files_own_ends_are_set_aside_with_a_note():
    problem = netgap.read("example:sung-park-2", free_ends=True)
    assert (problem.source, problem.target) == (None, None)
    assert "source and target aside" in " ".join(netgap.solve(problem).notes)
    with pytest.raises(NotApplicable, match="source: null"):
        netgap.solve(problem, "iterative-bound")


def test_the_keys_survive_a_file(tmp_path):
    netgap.write(netgap.MaxWeightPath(STREET, None, "c", TRIPS, max_stops=3), tmp_path / "line.json")
    document = json.loads((tmp_path / "line.json").read_text())
    problem = problem_from_dict(document)
    assert (document["source"], problem.source, problem.target, problem.max_stops) == (None, None, "c", 3)


@pytest.mark.parametrize("stops", [2.5, -1, "many", True])
def test_stops_are_counted_in_whole_numbers(stops):
    with pytest.raises(InputError, match="max_stops"):
        netgap.MaxWeightPath(STREET, None, None, TRIPS, max_stops=stops)


def test_the_checker_refuses_too_many_stops_and_too_few():
    problem = netgap.MaxWeightPath(STREET, None, None, TRIPS, max_stops=2)
    with pytest.raises(InvalidSolution, match="3 stops"):
        problem.check(Path(("a", "b", "c"), (0, 1)))
    with pytest.raises(InvalidSolution, match="no edge"):
        problem.check(Path(("a",), ()))


def test_the_table_counts_the_riders():
    one_way, two_way = (
        netgap.solve(netgap.MaxWeightPath(STREET, "a", "c", TRIPS, both_directions=both))
        .table()
        .to_dict("list")
        for both in (False, True)
    )
    assert one_way == {
        "stop": [0, 1, 2],
        "node": ["a", "b", "c"],
        "distance": [0, 2, 5],
        "boardings": [11, 4, 0],
        "alightings": [0, 1, 14],
        "load": [11, 14, 0],
        "share_served": [0, 0.05, 0.75],
    }
    assert two_way == one_way | {
        "boardings": [11, 4, 3],
        "alightings": [3, 1, 14],
        "load_back": [3, 3, 0],
        "share_served": [0, 0.05, 0.9],
    }
