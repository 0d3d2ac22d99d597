"""netgap/1 and netgap-result/1."""

import json
import math
import random

import networkx as nx
import numpy as np
import pytest

import netgap
from netgap import InputError, InputWarning
from netgap.core import Network
from netgap.formats import problem_from_dict, problem_to_dict, solution_from_dict
from support.files import saved

IDS = [0, 1, -7, 2**70, "1", "007", "NA", "None", "inf", "", " a ", "Łódź", 'a"b\n']
AMOUNTS = [1, 7, 0.1, 0.30000000000000004, 1e-9, 2**40]
ARC = {"source": "s", "target": "t", "capacity": 4}
CASE = {"format": "netgap/1", "problem": "min-paths", "directed": True, "edges": [ARC]}
CASE |= {"source": "s", "target": "t", "demand": 3}


def random_problem(draw):
    nodes = draw.sample(IDS, draw.randint(2, 6))
    edges = [(draw.choice(nodes), draw.choice(nodes)) for _ in range(draw.randint(1, 8))]
    optional = {
        "cost": draw.choices(AMOUNTS, k=len(edges)),
        "length": draw.choices([0, *AMOUNTS], k=len(edges)),
        "protected": draw.choices([True, False], k=len(edges)),
        "names": draw.choices([None, "", "Bern", "7"], k=len(nodes)),
        "coordinates": draw.choices([(0.1, -2), (math.nan, math.nan)], k=len(nodes)),
        "through": draw.choices([True, False], k=len(nodes)),
    }
    columns = {name: values for name, values in optional.items() if draw.random() < 0.5}
    capacity = draw.choices([0, 3, 2**62 + 1, math.inf], k=len(edges))
    network = Network.from_edges(
        edges, directed=draw.random() < 0.5, nodes=nodes, capacity=capacity, **columns
    )
    ends, pairs = draw.sample(nodes, 2), [draw.sample(nodes, 2) for _ in range(draw.randint(0, 4))]
    weights = [(u, v, draw.choice(AMOUNTS) * draw.choice([-1, 0, 1])) for u, v in pairs]
    limit, both = draw.choice([None, 0, 2.5]), draw.random() < 0.5
    return draw.choice(
        [
            netgap.MinPaths(network, *ends, draw.choice([0, 5, 2**61]), name="case"),
            netgap.MaxWeightPath(network, *ends, weights, limit, both_directions=both, name="case"),
            netgap.ConstrainedCut(network, *ends, draw.randrange(len(edges)), name="case"),
            netgap.Multiflow(network, [(*pair, draw.choice([None, 0, 9])) for pair in pairs], name="case"),
        ]
    )


def meaning(problem):
    """Everything that a problem states, taken from its attributes rather than through the writer."""
    network = problem.network
    points = np.full((network.node_count, 2), np.nan) if network.coordinates is None else network.coordinates
    arrays = (network.tails, network.heads, network.is_protected, network.is_passable, points)
    return repr(
        [
            {name: value for name, value in vars(problem).items() if name[0] != "_" and name != "network"},
            (
                type(problem),
                network.nodes,
                network.directed,
                network.capacity,
                network.costs,
                network.lengths,
            ),
            (network.names or (None,) * network.node_count, [array.tolist() for array in arrays]),
        ]
    )


@pytest.mark.parametrize("name", ["case.json", "case.json.gz"])
def test_writing_then_reading_loses_nothing(tmp_path, name):
    draw = random.Random(name)
    for _ in range(150):
        problem = random_problem(draw)
        netgap.write(problem, tmp_path / name)
        again = netgap.read(tmp_path / name)
        assert meaning(again) == meaning(problem)
        assert json.dumps(problem_to_dict(again), allow_nan=False) == json.dumps(problem_to_dict(problem))


def test_other_nodes_are_written_as_text_unless_two_would_merge():
    graph = nx.grid_2d_graph(1, 2)
    assert problem_to_dict(netgap.ConstrainedCut(graph, (0, 0), (0, 1), 0))["source"] == "(0, 0)"
    graph.add_node("(0, 0)")
    with pytest.raises(InputError, match="same text"):
        problem_to_dict(netgap.ConstrainedCut(graph, (0, 0), (0, 1), 0))


def test_a_file_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        netgap.write(problem_from_dict(CASE), saved(tmp_path, "") / "case.json")


def test_fractional_capacities_are_rounded_down_with_one_warning():
    with pytest.warns(InputWarning, match="rounded down") as caught:
        problem = problem_from_dict(CASE | {"edges": [ARC | {"capacity": 2.9}] * 2})
    assert (problem.network.capacity, len(caught)) == ((2, 2), 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demnad": 3}, "unknown key 'demnad'; did you mean 'demand'"),
        ({"edges": [ARC, ARC | {"capcity": 1}]}, r"edges\[1\] has the unknown key 'capcity'.*'capacity'"),
        ({"edges": [ARC, {"source": "s", "target": "t"}]}, "capacity of edge 1 .* is missing"),
        ({"edges": [ARC | {"capacity": math.nan}]}, "is NaN"),
        ({"edges": [ARC | {"capacity": -1}]}, "is negative"),
        ({"edges": [ARC | {"capacity": "4"}]}, "must be a number"),
        ({"edges": [ARC | {"source": True}]}, r"edges\[0\].source must be a string or an integer"),
        ({"edges": {}}, "edges must be a list"),
        ({"nodes": [{"id": "s"}, {"id": "s"}]}, "listed twice"),
        ({"format": "netgap/2"}, "'netgap/2'"),
        ({"problem": "minpaths"}, "did you mean 'min-paths'"),
        ({"directed": "yes"}, "true or false"),
        ({"directed": None}, "lacks the key 'directed'"),
        ({"target": "s"}, "must differ"),
        ({"target": "x"}, "target 'x' is not in the network"),
        ({"subpaths": [[0, "s"]]}, "an edge of subpaths"),
    ],
)
def test_bad_documents(change, message):
    with pytest.raises(InputError, match=message):
        problem_from_dict(CASE | change)


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"a": 1,\n:}', "line [12], column .*malformed JSON"), ('{"a": 1, "a": 2}', "twice")],
)
def test_bad_json(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        netgap.read(saved(tmp_path, text))


def test_solutions_come_back_from_their_documents():
    graph = nx.grid_2d_graph(1, 3)
    nx.set_edge_attributes(graph, 5, "capacity")
    ends = (0, 0), (0, 2)
    for problem, found in [
        (netgap.MinPaths(graph, *ends, 2), [([0, 1], 2)]),
        (netgap.MaxWeightPath(graph, *ends, {}), [0, 1]),
        (netgap.ConstrainedCut(graph, *ends, 1), [0]),
        (netgap.Multiflow(graph, [ends]), [(0, [0, 1], 2)]),
    ]:
        solution = problem._solution(found)
        document = json.loads(json.dumps(solution.to_dict()))
        assert solution_from_dict(problem, document) == solution
        assert solution_from_dict(problem, {"solution": document}) == solution
        assert solution_from_dict(problem, {"solution": None}) is None
        with pytest.raises(InputError, match="lacks the key"):
            solution_from_dict(problem, {})
