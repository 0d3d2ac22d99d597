"""Problem options complete or override what a file states."""

import logging

import networkx as nx
import pytest

import netgap
from netgap import InputError, InputWarning
from support.files import SAMPLES, edge_rows, saved

LINKS = SAMPLES / "links.csv"
ENDS = {"source": "Zürich", "target": "Genève"}


@pytest.mark.parametrize(
    ("given", "demand"), [(7, 7), ("7", 7), ("1e3", 1000), ("100%", 1600), ("33.3%", 532)]
)
def test_demand_as_a_number_or_a_share_of_the_maximum_flow(given, demand):
    assert netgap.read(LINKS, problem="min-paths", demand=given, **ENDS).demand == demand


def test_options_override_a_complete_instance():
    problem = netgap.read("example:pienkosz-1", demand="100%", capacity=10, target="d")
    assert (problem.demand, problem.target, set(problem.network.capacity)) == (10, "d", {10})
    assert netgap.read("example:sung-park-1", both_directions=True, max_length="3.5").max_length == 3.5


def test_one_line_says_what_was_read(caplog):
    with caplog.at_level(logging.INFO, "netgap"):
        netgap.read(LINKS, problem="multiflow", demands=SAMPLES / "trips.csv")
    [line] = caplog.messages
    assert "CSV, directed, 4 nodes, 5 edges, 3 demands" in line
    assert "capacity from 'capacity'" in line


def test_links_listed_both_ways_become_one_edge_each(tmp_path):
    options = {"problem": "multiflow", "source": "a", "target": "c", "directed": False}
    with pytest.warns(InputWarning, match="both ways"):
        network = netgap.read(saved(tmp_path, "a,b,1\nb,c,2\nb,a,1\nc,b,2\n"), **options).network
    assert (network.directed, edge_rows(network, "capacity")) == (False, [("a", "b", 1), ("b", "c", 2)])
    assert netgap.read(saved(tmp_path, "a,b,1\nb,c,2\nb,a,1\nc,b,3\n"), **options).network.edge_count == 4


def test_orienting_keeps_exactly_the_arcs_that_lead_away():
    options = {"problem": "max-weight-path", "source": "Berlin", "target": "Freiburg"}
    whole = netgap.read("topohub:sndlib/germany50", **options)
    distance = nx.single_source_dijkstra_path_length(whole.graph, whole.source, weight="length")
    oriented = netgap.read("topohub:sndlib/germany50", orient="outward", **options).graph
    assert set(oriented.edges) == {
        (u, v) for u, v in whole.graph.to_directed().edges if distance[u] < distance[v]
    }


def test_orienting_keeps_edges_of_length_zero_and_follows_the_given_edge(tmp_path):
    path = saved(tmp_path, "u,v,length\nb,s,0\na,b,0\nt,a,2\n")
    options = {"problem": "constrained-cut", "source": "s", "target": "t", "edge": ("a", "t")}
    problem = netgap.read(path, orient="outward", directed=False, **options)
    assert (edge_rows(problem.network), problem.edge) == ([("s", "b"), ("b", "a"), ("a", "t")], 2)


def test_a_flow_column_is_decomposed(tmp_path):
    problem = netgap.read(saved(tmp_path, "u,v,flow\na,b,2\nb,c,2\na,c,1\n"), problem="min-paths")
    assert (problem.source, problem.target, problem.demand) == ("a", "c", 3)


def test_an_option_of_another_problem_is_pointed_out():
    with pytest.warns(InputWarning, match="--max-length does not apply to multiflow"):
        netgap.read("example:schiff", max_length=3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "add --problem"),
        ({"problem": "min-path"}, "did you mean 'min-paths'"),
        ({"problem": "min-paths"}, "add --source NODE --target NODE"),
        ({"problem": "min-paths", "source": "Bern"}, "add --target NODE"),
        ({"problem": "min-paths", **ENDS}, "add --demand N"),
        ({"problem": "min-paths", **ENDS, "demand": "lots"}, "must be a number"),
        ({"problem": "min-paths", **ENDS, "demand": "50%", "capacity": "inf"}, "unlimited"),
        ({"problem": "min-paths", **ENDS, "source": "Zurich"}, "did you mean 'Zürich'"),
        ({"problem": "max-weight-path", **ENDS}, "add --demands FILE"),
        ({"problem": "constrained-cut", **ENDS}, "add --edge P Q"),
        ({"problem": "constrained-cut", **ENDS, "edge": ("Basel", "Bern")}, "runs the other way"),
        ({"problem": "multiflow"}, "add --demands FILE"),
        ({"problem": "multiflow", "demands": "nowhere.csv"}, "nowhere.csv: there is no such file"),
        ({"problem": "multiflow", "columns": {"capacity": "capacty"}}, "did you mean 'capacity'"),
        ({"sorce": "Bern"}, "did you mean 'source'"),
        ({"directed": "no"}, "true or false"),
        ({"encoding": "klingon"}, "no text encoding"),
        ({"graph": 2}, "one network"),
    ],
)
def test_a_missing_or_bad_option_says_what_to_do(options, message):
    with pytest.raises(InputError, match=message):
        netgap.read(LINKS, **options)
