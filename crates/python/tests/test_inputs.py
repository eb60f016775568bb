"""Whatever stands for a scenario is read as its owner means it, or refused with the cause."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dcfsim
from dcfsim import InputError, ScenarioWarning

PATH = nx.path_graph(3)
NAMED_PATH = nx.path_graph(["b", "a", "c"])
POSITIONS = pd.DataFrame(
    {
        "link": [0, 1, 2],
        "tx_x": [0, 400, 800],
        "tx_y": 0,
        "rx_x": [0, 400, 800],
        "rx_y": 5,
    }
)
STATIONS = pd.DataFrame(
    {"station": ["AP", "tv", "pc"], "x": [0, 3.5, 0], "y": [0, 0, 4]}
    | {"role": ["ap", "client", "client"], "ap": [None, "AP", "AP"]}
)


def shares(*arguments):
    return dcfsim.boe(*arguments).shares.to_dict()


@pytest.mark.parametrize(
    "source",
    [
        PATH,
        PATH.to_directed(),
        nx.MultiGraph([(0, 1), (0, 1), (1, 2)]),
        nx.to_numpy_array(PATH),
        nx.to_numpy_array(PATH, dtype=bool),
        nx.to_numpy_array(PATH).tolist(),
        nx.to_scipy_sparse_array(PATH),
        nx.to_pandas_adjacency(PATH),
        nx.to_pandas_edgelist(PATH),
        nx.to_pandas_adjacency(PATH).rename(columns=str),
        POSITIONS,
        POSITIONS.set_index("link"),
        {"topology": PATH, "phy": {"standard": "802.11a"}},
        {"topology": {"links": [0, 1, 2], "edges": PATH.edges}},
        {"topology": {"positions": POSITIONS}},
    ],
)
def test_every_form_of_a_path_is_the_same_network(source):
    assert shares(source) == {0: 1, 1: 0, 2: 1}


@pytest.mark.parametrize(
    "source",
    [
        nx.to_pandas_adjacency(NAMED_PATH)[["a", "b", "c"]],
        nx.to_pandas_edgelist(NAMED_PATH),
        POSITIONS.drop(columns="link").set_axis(list(NAMED_PATH)),
    ],
)
def test_a_table_is_read_by_its_labels(source):
    assert shares(source) == {"b": 1, "a": 0, "c": 1}


def test_a_path_to_a_file_is_read(tmp_path):
    file = tmp_path / "edges.txt"
    nx.write_edgelist(NAMED_PATH, file)
    assert shares(file) == shares(str(file)) == {"b": 1, "a": 0, "c": 1}


@pytest.mark.parametrize(
    "nodes",
    [
        [30, 10, 20],
        ["1", "2", "3"],
        ["1.10", "null", "=1+1"],
        [(0, 0), (0, 1), (1, 1)],
        [1, "two", 3.5],
        ["", " ", "a\nb"],
        [np.int64(5), np.int64(6), np.int64(7)],
    ],
)
def test_nodes_come_back_as_they_went_in(nodes):
    graph = nx.path_graph(nodes)
    table = dcfsim.run(graph, models="boe")
    assert table["link"].tolist() == nodes
    assert table["normalized"].tolist() == [1, 0, 1]
    assert list(shares(graph)) == dcfsim.Simulation(graph).links == nodes
    assert dcfsim.plot(table).svg.startswith("<svg")


def test_a_node_names_its_link_in_settings():
    graph = nx.path_graph([(0, 0), (0, 1)])
    apart = {"per_link": {(0, 1): {"radio": {"channel": 2}}}}
    assert shares(graph) == {(0, 0): 0.5, (0, 1): 0.5}
    assert shares(graph, apart) == {(0, 0): 1, (0, 1): 1}


def test_a_node_without_edges_is_a_link():
    assert shares(nx.empty_graph(2)) == shares(np.zeros((2, 2))) == {0: 1, 1: 1}


@pytest.mark.parametrize("table", [STATIONS, STATIONS.set_index("station")])
def test_a_table_of_stations_gives_links_to_the_clients(table):
    with pytest.warns(dcfsim.ScenarioWarning, match="hardware is closer"):
        rows = dcfsim.run(table, {"run.seconds": 0.2}, models="dcf")
    assert rows[["from", "to"]].to_numpy().tolist() == [["AP", "tv"], ["AP", "pc"]]


def test_walls_can_be_a_table():
    def snr(settings):
        settings = {"mac.profile": "standard", **settings}
        return dcfsim.Simulation(STATIONS, settings).step(0.01)["snr_db"]

    wall = pd.DataFrame({"x1": [2], "y1": -1, "x2": 2, "y2": 1, "loss_db": 12})
    assert snr({}) - snr({"topology.walls": wall}) == pytest.approx([12, 0], abs=0.01)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (nx.DiGraph([(0, 1)]), "directed.*to_undirected"),
        (nx.Graph([(0, 1), (1, 1)]), "itself"),
        (nx.Graph([(1, "1")]), "1 and '1' would both be named"),
        (nx.Graph(), "no links"),
        (np.triu(np.ones((3, 3)), 1), "symmetric"),
        (np.ones((2, 2)), "itself"),
        (np.zeros((3, 2)), "square"),
        ([[0, 0.4], [0.4, 0]], "only 0 and 1"),
        ([[0, np.nan], [np.nan, 0]], "has nan at"),
        (POSITIONS.assign(tx_x=[0, np.nan, 800]), "tx_x"),
        (STATIONS.assign(x=[0, np.nan, 1]), "`?x`? "),
        (STATIONS.assign(x=[0, np.inf, 1]), "inf"),
        ({"topology": {"stations": STATIONS.assign(x=[0, np.nan, 1])}}, "tv"),
        (pd.DataFrame({"x": [0, np.nan], "y": [0, np.nan]}), "row 1 is all NaN"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), "lacks an end"),
        (pd.DataFrame({"a": [1], "b": 2, "c": 3}), "give no network"),
        ({"topolgy": "path:3"}, "topology"),
        ("nowhere.yaml", "no such file"),
        (None, "no scenario"),
    ],
)
def test_a_bad_network_is_refused_with_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        dcfsim.Scenario(source)


def test_numpy_scalars_are_settings_like_pythons_own():
    plain = {
        "mac.cw_min": 63,
        "mac.rts": True,
        "run.seconds": 0.1,
        "phy.standard": "802.11a",
    }
    types = [np.int16, np.bool_, np.float32, np.str_]
    scalars = {key: kind(plain[key]) for key, kind in zip(plain, types, strict=True)}
    assert dcfsim.Scenario(PATH, scalars) == dcfsim.Scenario(PATH, plain)


@pytest.mark.parametrize(
    "values",
    [
        range(100, 301, 100),
        np.arange(100, 301, 100),
        np.linspace(100, 300, 3),
        (100, 200, 300),
    ],
)
def test_any_sequence_can_be_swept(values):
    table = dcfsim.run("path:1", sweep={"traffic.payload_bytes": values}, models="boe")
    assert table["traffic.payload_bytes"].tolist() == [100, 200, 300]


def test_a_range_can_run_downwards():
    table = dcfsim.run("path:1", sweep={"mac.cw_min": range(9, 0, -4)}, models="boe")
    assert table["mac.cw_min"].tolist() == [9, 5, 1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"settings": {"mac.cw_mim": 3}}, "cw_min"),
        ({"settings": {"run.seconds": np.nan}}, "run.seconds"),
        ({"settings": {"mac.cw_min": 15.5}}, "mac.cw_min"),
        ({"settings": {"mac.cw_min": object()}}, "cannot be a value"),
        ({"settings": {"run.seconds": np.timedelta64(5, "ns")}}, "plain number"),
        ({"settings": {"run.seed": 2**64}}, "run.seed.*out of range"),
        ({"settings": ["mac.cw_min=3"]}, "give a dict"),
        ({"sweep": {"mac.cw_min": []}}, "mac.cw_min"),
        ({"sweep": {"mac.cw_min": [15, -1]}}, "mac.cw_min"),
        ({"models": ["bo"]}, "boe"),
        ({"points": 1}, "point"),
        ({"jobs": 0}, "jobs"),
        ({"progress": "yes"}, "progress"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        dcfsim.run(PATH, **arguments)
    assert raised.type is InputError


@pytest.mark.parametrize(
    ("source", "ignored"),
    [
        (nx.Graph([(0, 1, {"weight": 0.2})]), "weights"),
        (pd.DataFrame({"source": [0], "target": 1, "metres": 7}), "metres"),
        (POSITIONS.assign(owner="IT"), "owner"),
        (pd.DataFrame(list(PATH.edges)), "taken as the two ends"),
    ],
)
def test_what_is_ignored_or_assumed_is_said_once_at_the_callers_line(source, ignored):
    with pytest.warns(ScenarioWarning, match=ignored) as given:
        dcfsim.run(source, models="boe")
    assert [warning.filename for warning in given] == [__file__]


def test_a_model_that_declines_says_so():
    with pytest.warns(ScenarioWarning, match="bianchi"):
        table = dcfsim.run(PATH, models=["boe", "bianchi"])
    assert set(table["model"]) == {"boe"}
    with pytest.raises(InputError, match="every model declined"):
        dcfsim.run(PATH, models="bianchi")
