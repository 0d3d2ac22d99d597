"""Notes, units and tables, from a file to a file."""

import csv
import json
import pickle
import warnings

import networkx as nx
import openpyxl
import pytest

import netgap
from netgap.formats import problem_to_dict
from netgap.validation import Files, Study, load_results, run_study
from support.command_line import run
from support.files import saved

LINKS = "from,to,capacity\n=1+1,Bern,50.25\nBern,Genève,50\n"
TRIPS = "from,to,trips\n=1+1,Bern,0.9\nBern,Genève,0.9\n=1+1,Genève,1.9\n"

pytestmark = pytest.mark.filterwarnings("ignore::netgap.InputWarning")


@pytest.fixture
def arguments(tmp_path):
    links, trips = saved(tmp_path, LINKS, "links.csv"), saved(tmp_path, TRIPS, "trips.csv")
    return "solve", links, "--problem", "multiflow", "--demands", trips


def test_the_loss_to_rounding_is_on_the_screen_and_in_json(arguments):
    loss = "2.7 of 3.7 lost, 73.0%; 2 of 3 pairs fall to zero"
    assert loss in run(*arguments).stdout
    capacities, demands = json.loads(run(*arguments, "--json").stdout)["notes"]
    assert "0.25 of 100.25 lost" in capacities and "--unit 0.01" in capacities and loss in demands


def test_a_unit_loses_nothing_and_a_workbook_shows_the_users_own_amounts_and_names(arguments, tmp_path):
    shown = run(*arguments, "--unit", "0.01", "--out", tmp_path / "x.xlsx")
    assert "objective 370" in shown.stdout and "Delivered 3.7 of 3.7" in shown.stdout
    assert "rounded" not in shown.output
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert book.sheetnames == ["summary", "paths", "edges", "commodities"]
    assert dict(book["summary"].values)["objective"] == 3.7
    assert list(book["edges"].values)[1][:6] == (0, "=1+1", "Bern", 50.25, 2.8, False)
    assert [row[3:5] for row in book["commodities"].values][1:] == [(0.9, 0.9), (0.9, 0.9), (1.9, 1.9)]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_a_csv_holds_the_paths_and_no_formula(arguments, tmp_path):
    run(*arguments, "--out", tmp_path / "x.csv")
    [row] = csv.DictReader((tmp_path / "x.csv").read_text("utf-8").splitlines())
    assert (row["nodes"], row["flow"], row["commodity"]) == ("'=1+1 -> Bern -> Genève", "1", "2")


def test_a_suffix_that_promises_another_format_is_refused(arguments, tmp_path):
    assert run(*arguments, "--out", tmp_path / "x.ods").exit_code == 2
    with pytest.raises(netgap.InputError, match=r"not \.xlsx"):
        netgap.write(netgap.read("example:schiff"), tmp_path / "x.xlsx")
    assert not list(tmp_path.glob("x.*"))


def test_the_tables_of_a_line_and_a_cut():
    graph = nx.Graph([(1, 2, {"length": 0.1}), (2, 3, {"length": 0.2}), (1, 3, {"length": 5})])
    nx.set_node_attributes(graph, {1: "Mill", 2: "Park", 3: "Park"}, "name")
    line = netgap.solve(netgap.MaxWeightPath(graph, 1, 3, {(1, 2): 4}), "fast")
    assert line.table().values[:, :3].tolist() == [[0, "Mill", 0], [1, "Park [2]", 0.1], [2, "Park [3]", 0.3]]
    cut = netgap.solve(netgap.ConstrainedCut(graph, 1, 3, (1, 3)), "fast").table()
    assert sorted(cut.role) == ["given", "to fail"] and cut.cost.sum() == 2


def test_notes_stay_with_a_problem_and_out_of_its_document():
    rounded, whole = (netgap.MinPaths(nx.DiGraph([(1, 2, {"capacity": c})]), 1, 2, 2) for c in (2.5, 2))
    assert problem_to_dict(rounded) == problem_to_dict(whole)
    assert "0.5 of 2.5 lost" in netgap.solve(pickle.loads(pickle.dumps(rounded)), "wide").notes[0]
    with warnings.catch_warnings(action="error"):
        halves = netgap.MinPaths.from_flow(nx.DiGraph([(1, 2, {"flow": 2.5})]), unit=0.5)
    assert halves.demand == 5 and netgap.solve(halves, "wide").table().flow.tolist() == [2.5]


def test_a_study_keeps_notes_and_lists_what_it_passed_over_also_when_resumed(tmp_path):
    graphs = saved(tmp_path, "# ok\n2\n0 1 4\n# leak\n3\n0 1 5\n1 2 4\n# half\n2\n0 1 2.5\n", "g.graph")
    links = saved(tmp_path, LINKS, "links.csv")
    options = {"problem": "min-paths", "source": "=1+1", "target": "Bern", "demand": 1, "unit": 0.5}
    study = Study([graphs, Files(links, **options)], ["wide"])
    for is_last in (False, True):
        run_study(study, tmp_path / "out", jobs=1, progress=False, report=is_last)
    results = load_results(tmp_path / "out")
    assert results.passed_over.instance.tolist() == ["g/leak", "g/half"]
    result = results.result("links", "wide")
    assert "0.25 of 100.25 lost" in result.notes[0] and result.table().flow.tolist() == [1]
    for report in ("report.html", "report.md"):
        text = (tmp_path / "out" / report).read_text("utf-8")
        assert "not conserved" in text and "0.25 of 100.25 lost" in text
