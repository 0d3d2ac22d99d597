import copy
import pickle

import networkx as nx
import pytest

import netgap
from netgap import InputError
from netgap.core import Network
from netgap.heuristics.constrained_cut import closure_cuts
from netgap.models.constrained_cut import rank_links


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_graph_class_comes_back_as_given_and_is_left_alone(kind):
    graph = kind()
    graph.add_node(frozenset(), name="alone", pos=(1, 2), through=False)
    graph.add_weighted_edges_from([((0, 1), "b", 3), ((0, 1), "b", 4), ("b", 7, 5), (7, 7, 0)], "width")
    before = copy.deepcopy(graph)
    again = Network.from_graph(graph, capacity="width").to_networkx()
    assert nx.utils.graphs_equal(graph, before)
    assert (type(again), list(again)) == (kind, list(graph))
    assert list(again.edges(data="capacity")) == list(graph.edges(data="width"))
    assert again.nodes[frozenset()] == {"name": "alone", "x": 1, "y": 2, "through": False}


def test_parallel_and_opposite_edges_are_told_apart():
    edges = [("a", "b"), ("b", "a"), ("a", "b")]
    assert Network.from_edges(edges, directed=True).edges_between("a", "b") == [0, 2]
    assert Network.from_edges(edges, directed=False).edges_between("a", "b") == [0, 1, 2]


def test_a_network_is_immutable_and_can_be_pickled():
    network = Network.from_edges([("a", "b")], directed=True, capacity=[3])
    with pytest.raises(AttributeError):
        network.directed = False
    with pytest.raises(ValueError, match="read-only"):
        network.tails[0] = 1
    again = pickle.loads(pickle.dumps(network))
    assert (again.ends(0), again.capacity, again.position("b")) == (("a", "b"), (3,), 1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Network(("a", "a"), [0], [1], True), "'a' is listed twice"),
        (lambda: Network(("a", "b"), [0], [2], True), "no node"),
        (lambda: Network(("a", "b"), [0], [1], True, cost=[1, 2]), "cost has 2 values where 1"),
        (
            lambda: Network(("a", "b"), [0], [1], True, length=[-1]),
            r"length of edge 0 \('a' -> 'b'\) is negative",
        ),
        (lambda: Network.from_graph([("a", "b")]), "networkx graph is needed"),
        (
            lambda: Network.from_graph(nx.Graph([(0, 1, {"capcity": 1})]), capacity="capacity"),
            "mean 'capcity'",
        ),
        (
            lambda: Network.from_graph(nx.Graph([(0, 1, {"protected": "no"})]), protected="protected"),
            "True or",
        ),
    ],
)
def test_broken_networks_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_keyword_names_a_column_of_a_network_or_is_refused():
    graph = nx.Graph(
        [(0, 1, {"price": 1, "length": 4}), (1, 2, {"price": 5, "length": 3}), (0, 2, {"price": 7})]
    )
    network = Network.from_graph(graph, cost="price", length="length")
    assert netgap.ConstrainedCut(network, 0, 2, 0, cost="price").network.costs == (1, 7, 5)
    assert netgap.ConstrainedCut(network, 0, 2, 0, cost="length").network.costs == (4, 1, 3)
    bare = Network.from_edges([(0, 1)], directed=True, capacity=[1])
    for call in (
        lambda: netgap.ConstrainedCut(bare, 0, 1, 0, protected="price"),
        lambda: netgap.MinPaths(bare, 0, 1, 1, capacity="price"),
        lambda: netgap.MinPaths.from_flow(bare, "price"),
        lambda: netgap.MaxWeightPath(bare, 0, 1, {}, length="price"),
        lambda: netgap.Multiflow(bare, [], cost="price"),
        lambda: rank_links(bare, 0, 1, cost="price"),
        lambda: closure_cuts(bare, 0, 1, cost="price"),
    ):
        with pytest.raises(InputError, match="'price' names no column"):
            call()
    with pytest.raises(InputError, match="no column 'weight'"):
        Network.from_graph(graph, weight="price")


@pytest.mark.parametrize("value", ["False", float("nan"), 2])
def test_only_true_and_false_are_flags(value):
    for keywords in ({"protected": [value]}, {"through": [True, value]}, {"directed": value}):
        with pytest.raises(InputError, match="must be True or False"):
            Network.from_edges([(0, 1)], **({"directed": True} | keywords))
    with pytest.raises(InputError, match="both_directions must be True or False"):
        netgap.MaxWeightPath(nx.path_graph(2), 0, 1, {}, both_directions=value)
