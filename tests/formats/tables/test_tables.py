"""Tables as people save them give what clean ones give; ambiguous ones are refused."""

import math

import openpyxl
import pytest

import netgap
from netgap import InputError, InputWarning
from support.files import SAMPLES, TOWNS, TRIPS, edge_rows, read_flow_network, saved

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = [("a", "b", 1200), ("b", "c", 12)]


def rows(folder, content, source="a", target="c", **options):
    return edge_rows(read_flow_network(saved(folder, content), source, target, **options), "capacity")


def commodities(folder, content, network=SAMPLES / "links.csv", **options):
    demands = saved(folder, content, "demands.csv")
    return sorted(netgap.read(network, problem="multiflow", demands=demands, **options).commodities)


@pytest.mark.parametrize(
    "content",
    [
        "source,target,capacity\na,b,1200\nb,c,12",
        " FROM , To , Cap \n a , b , 1.2e3 \n\n,,\n b , c , 12.0 \n\n",
        "u\tv\tCapacity (Gb/s)\ra\tb\t1200\rb\tc\t12\r",
        "From Node;To Node;capacity_gbps\na;b;1.200,0\nb;c;12,0\n",
        "from;to;cap;km\na;b;1.200;0,5\nb;c;12;7\n",
        "from;to;cap\na;b;1 200\nb;c;12\n",
        "from;to;cap\na;b;1'200\nb;c;12\n",
        'from,to,cap\n"a","b","1,200"\n"b","c","12"\n',
        "sep=;\nfrom;to;cap\na;b;1200\nb;c;12\n",
        "Links from Oslo to Bergen\nExported, 2024\n\nfrom,to,cap\na,b,1200\nb,c,12\n",
        "Backbone,,\n,,\nfrom,to,cap\na,b,1200\nb,c,12\n",
        'note,cap,to,from,cost\n"x, y",1200,b,a,n/a\n,12,c,b\n',
        "from,to,cap,\na,b,1200,\nfrom,to,cap,\nb,c,12,\n",
        "a,b,1200\nb,c,12\n",
        "Backbone\na,b,1200\nb,c,12\n",
        "# made by hand, in 2024\na   b\t1200\n# b c 99\nb c 12\n",
        "# from to capacity\na b 1200\nb c 12\n",
        "from\tto\tcap\na\t\tb\t\t1200\nb\t\tc\t\t12\n",
        "from|to|cap\na|b|1200\nb|c|12\n",
    ],
)
def test_messy_edge_lists(tmp_path, content):
    assert rows(tmp_path, content) == CLEAN


def test_a_long_table_keeps_every_row_and_its_line(tmp_path):
    content = "u;v;cap\n" + "".join(f"{node};{node + 1};{node},0\n" for node in range(1000))
    assert rows(tmp_path, content, 0, 1000) == [(node, node + 1, node) for node in range(1000)]
    with pytest.raises(InputError, match=r"line 1002: '1\.5'|'1\.5' \(line 1002\)"):
        rows(tmp_path, content + "0;1;1.5\n", 0, 1000)


def test_nodes_with_the_names_of_columns(tmp_path):
    expected = [("s", "u", 1), ("u", "v", 2), ("v", "t", 3)]
    for header in ("", "u,v,cap\n"):
        assert rows(tmp_path, header + "s,u,1\nu,v,2\nv,t,3\n", "s", "t") == expected
    assert rows(tmp_path, "s,u\nu,v\nv,t\n", "s", "t", capacity=1) == [(u, v, 1) for u, v, _ in expected]


def test_names_stay_text_and_plain_integers_become_integers(tmp_path):
    assert rows(tmp_path, "u,v,cap\n007,NA,1\nNone,7,2\n", "007", 7) == [("007", "NA", 1), ("None", "7", 2)]
    assert rows(tmp_path, "u,v,cap\n1,2.0,1\n2,3,2\n", "1", 3) == [(1, 2, 1), (2, 3, 2)]
    with pytest.warns(InputWarning, match="'Bern' and 'bern' were read as two"):
        rows(tmp_path, "u,v,cap\na,Bern,1\nbern,c,2\n")


@pytest.mark.parametrize(
    ("text", "value"),
    [("inf", math.inf), ("Unlimited", math.inf), ("9.9e17", 99 * 10**16), (f"{2**62 + 1}.0", 2**62 + 1)],
)
def test_large_capacities_are_exact(tmp_path, text, value):
    assert rows(tmp_path, f"u,v,cap\na,c,{text}\n") == [("a", "c", value)]


@pytest.mark.parametrize(
    ("encoding", "first", "second"),
    [
        ("cp1252", "Zürich", "Genève"),
        ("cp1252", "São Paulo", "Malmö"),
        ("cp1250", "Łódź", "Białystok"),
        ("cp1251", "Москва", "Казань"),
    ],
)
def test_code_pages_are_read_aloud(tmp_path, encoding, first, second):
    content = f"from,to,cap\n{first},{second},3\n".encode(encoding)
    with pytest.warns(InputWarning, match=f"read as {encoding}"):
        assert rows(tmp_path, content, first, second) == [(first, second, 3)]
    assert rows(tmp_path, content, first, second, encoding=encoding) == [(first, second, 3)]


def test_options_name_columns_and_the_decimal_mark(tmp_path):
    named = {"source": "Von", "target": "Nach", "capacity": "Breite"}
    assert rows(tmp_path, "Breite;Von;Nach\n1.200;a;b\n12;b;c\n", columns=named, decimal="comma") == CLEAN
    assert rows(tmp_path, "a,b,5,1200\nb,c,5,12\n", columns={"capacity": 4}) == CLEAN


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from;to;cap\na;b;1.200\nb;c;12\n", r"line 2: '1.200' could be 1.2 or 1200; add --decimal"),
        ("from\tto\tcap\tkm\na\tc\t1.200\t0,5\n", "add --decimal"),
        ("from;to;cap\na;b;1,5\nb;c;2.5\n", "different decimal marks"),
        ("from,to,cap\na,b,1,5\nb,c,2\n", "line 2 has 4 cells"),
        ("from,to,cap\na,b,1\n\nb,c,\n", "line 4: the capacity is missing"),
        ("from,to,cap\na,b,NaN\nb,c,2\n", "line 2: the capacity must be a number, not 'NaN'"),
        ("from,to,cap\na,b,-1\nb,c,2\n", "line 2: the capacity is negative"),
        ("from,to,cap\na,c,1\nb,,1\n", "line 3: the target is missing"),
        ('from,to,cap,note\na,b,1,"open\nb,c,2,x\n', "line 2: a quotation mark"),
        ("from,to,cap,capacity\na,c,1,2\n", "both 'cap' and 'capacity'"),
        ("Von,Nach,Breite\na,c,1\n", "add --column source=NAME"),
        ("from,to,width\na,c,1\n", "no capacity .*'width'.*add --capacity N"),
        ("a,c,1,2\n", "4 columns and no header; add --column capacity=NUMBER"),
        ("from,to,cap\n", "no rows"),
        ("\n \n", "empty"),
        ("from,to,cap\na,é,1\né,c,1\n".encode() + b"c,\xff,1\n", "line 4 holds a byte that is not UTF-8"),
    ],
)
def test_ambiguous_or_broken_tables_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"network.txt: .*{message}"):
        rows(tmp_path, content)


def test_an_unused_weight_column_is_pointed_out(tmp_path):
    options = {"problem": "constrained-cut", "source": "a", "target": "b", "edge": ("a", "b")}
    with pytest.warns(InputWarning, match="add --column cost=weight"):
        netgap.read(saved(tmp_path, "u,v,weight\na,b,4\n"), **options)
    network = netgap.read(saved(tmp_path, "u,v,cost,protected\na,b,0.1,\nb,c,0.2,YES\n"), **options).network
    assert (network.cost, network.protected.tolist()) == ((0.1, 0.2), [False, True])


def test_a_workbook_tells_stored_numbers_from_typed_ones(tmp_path):
    def capacity(cell):
        book = openpyxl.Workbook()
        book.active.append(["a", "c", cell])
        book.save(tmp_path / "one.xlsx")
        return read_flow_network(tmp_path / "one.xlsx", "a", "c").capacity

    with pytest.warns(InputWarning, match="rounded down"):
        assert capacity(1.234) == (1,)
    with pytest.raises(InputError, match=r"row 1: '1\.234' could be"):
        capacity("1.234")


@pytest.mark.parametrize("decimal", [None, "comma"])
def test_a_workbooks_numbers_are_names_as_shown_and_never_thousands(tmp_path, decimal):
    book, path = openpyxl.Workbook(), tmp_path / "rooms.xlsx"
    pages = {
        "Links": [["from", "to", "length"], [1.101, 1.102, 1.234], [1.102, "1.101", "2,5"]],
        "Demands": [[None, 1.101, 1.102], [1.101, None, 3.125], [1.102, None, None]],
    }
    for title, content in pages.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(path)
    ends = {"source": "1.101", "target": "1.102"}
    problem = netgap.read(path, problem="max-weight-path", demands=path, decimal=decimal, **ends)
    assert [(node, type(node)) for node in problem.network.nodes] == [("1.101", str), ("1.102", str)]
    assert problem.network.lengths == (1.234, 2.5)
    assert problem.weights == {("1.101", "1.102"): 3.125}


def test_a_workbook_with_edges_and_demands(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "towns.xlsx"
    pages = {"Links": [["Railway"], [], ["From", "To", "Capacity", "km"], *TOWNS], "Demands": TRIPS}
    for title, content in pages.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(path)
    problem = netgap.read(path, problem="multiflow", demands=path)
    assert edge_rows(problem.network, "capacity") == [row[:3] for row in TOWNS]
    assert list(problem.commodities) == TRIPS
    book["Links"].title = "Plan"
    book.save(path)
    assert read_flow_network(path).edge_count == 5
    book["Demands"].append(["from", "to", "trips"])
    book["Demands"].title = "Later"
    book.save(path)
    with pytest.raises(InputError, match="'Plan', 'Later'; add --sheet"):
        read_flow_network(path)
    assert read_flow_network(path, sheet="Plan").edge_count == 5


@pytest.mark.parametrize(
    "content",
    [
        (SAMPLES / "trips.csv").read_text("utf-8"),
        (SAMPLES / "matrix.csv").read_text("utf-8"),
        (SAMPLES / "sndlib.xml").read_text("utf-8"),
        "Zürich,Genève,1500\nBern,Genève,250\nZürich,Basel,40\nBern,Bern,0\n",
        "Trips\nfrom/to;Zürich;Bern;Genève;Basel\nBern;;-;250;\nZürich;;;1500,0;40\nBasel;;;;\nGenève;;;;\n",
        ",GENÈVE,BASEL\nZürich,1500,40\nBern,250,0\nGenève,0,0\nBasel,0,0\n",
        ",Genève,Basel\nZürich,1500,40\nBern,250,0\n",
        "Zürich Bern Genève Basel\nZürich 0 0 1500 40\nBern 0 0 250 0\nGenève 0 0 0 0\nBasel 0 0 0 0\n",
    ],
)
def test_demands_as_a_list_or_a_matrix(tmp_path, content):
    assert commodities(tmp_path, content) == sorted(TRIPS)


@pytest.mark.parametrize("top", ["", "1 2 3 4\n"])
def test_a_bare_matrix_follows_numbered_nodes(tmp_path, top):
    content = top + "0 0 1500 40\n0 0 250 0\n0 0 0 0\n0 0 0 0\n"
    assert commodities(tmp_path, content, SAMPLES / "towns.max") == [(1, 3, 1500), (1, 4, 40), (2, 3, 250)]


def test_pairs_without_amounts_are_uncapped(tmp_path):
    assert commodities(tmp_path, "from,to\nBern,Basel\n") == [("Bern", "Basel", None)]


def test_demands_from_a_node_to_itself_go_with_one_warning(tmp_path):
    with pytest.warns(InputWarning, match="left out 2 demands from a node to itself") as caught:
        assert commodities(tmp_path, "Bern,Bern,1\nBasel,Basel,2\nBern,Basel,3\n") == [("Bern", "Basel", 3)]
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,trips\nBern,Basel,1\nBern,Basle,2\n", "line 3: destination 'Basle' .*did you mean 'Basel'"),
        ("from,to,trips\nBern,Basel,-1\n", "line 2: the demand is negative"),
        ("from,to,riders\nBern,Basel,1\n", "add --column demand=NAME"),
        (",Bern,Basel\nBern,0,many\n", "line 2, under 'Basel': the demand must be a number"),
        (",Bern,Basel\nBern,1\n", "line 2 has 1 amounts for 2 destinations"),
        ("0,1,1,1\n" * 4, "add a header"),
    ],
)
def test_bad_demands_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"demands.csv: .*{message}"):
        commodities(tmp_path, content)


def test_a_node_table_adds_names_places_and_zones(tmp_path):
    nodes = saved(tmp_path, "id,name,lat,lon,through\n3,Genève,46.2,6.1,yes\n2,Bern,46.9,7.4,no\n")
    problem = netgap.read(SAMPLES / "towns.max", nodes=nodes, target="Genève")
    assert problem.network.coordinates[2].tolist() == [6.1, 46.2]
    assert problem.demand == 500  # the maximum flow without passing through Bern
