"""What a networkx graph says beyond its nodes and edges."""

import networkx as nx
import pandas as pd
import pytest

import dcfsim

MODELS = ["fixed-point"]


def test_attributes_give_the_rows_of_the_same_settings():
    graph = nx.Graph([("a", "b"), ("b", "c"), ("a", "c", {"hidden": True})])
    graph.graph["standard"] = "802.11a"
    graph.nodes["a"].update({"cw_min": 63, "traffic.payload_bytes": 500})
    graph.nodes["b"].update({"kind": "cbr", "frames_per_s": 100.0})
    spelt_out = {
        "name": "graph",
        "topology": {"edges": [["a", "b"], ["b", "c"]], "hidden": [["a", "c"]]},
        "phy": {"standard": "802.11a"},
        "per_link": {
            "a": {"mac": {"cw_min": 63}, "traffic": {"payload_bytes": 500}},
            "b": {"traffic": {"kind": "cbr", "frames_per_s": 100}},
        },
    }
    expected = dcfsim.run(spelt_out, models=MODELS)
    pd.testing.assert_frame_equal(dcfsim.run(graph, models=MODELS), expected)

    graph.nodes["a"].clear()
    graph.nodes["a"].update(mac={"cw_min": 63}, traffic={"payload_bytes": 500})
    graph.nodes["c"]["cw_min"] = float("nan")
    pd.testing.assert_frame_equal(dcfsim.run(graph, models=MODELS), expected)


def test_a_scenarios_own_keys_join_those_of_its_graph():
    graph = nx.path_graph(2)
    graph.nodes[0]["cw_min"] = 255
    keys = {"topology": graph, "per_link": {1: {"mac": {"cw_min": 255}}}}
    first, second = dcfsim.run(keys, models=MODELS)["normalized"]
    assert first == pytest.approx(second)


def test_other_attributes_are_named_as_ignored():
    graph = nx.Graph([(0, 1, {"colour": "red"})], name="two", author="x")
    graph.nodes[0].update(pos=(0, 1), kind="router", seed=3)
    with pytest.warns(dcfsim.ScenarioWarning) as caught:
        dcfsim.Scenario(graph)
    said = " ".join(str(warning.message) for warning in caught)
    assert all(
        f"'{name}'" in said for name in ["colour", "author", "pos", "kind", "seed"]
    )
    assert "'name'" not in said


def test_a_graph_among_swept_values_keeps_its_hidden_pairs_and_says_what_it_loses():
    graph = nx.Graph([(0, 1, {"hidden": 1})])
    graph.nodes[0]["cw_min"] = 63
    with pytest.warns(dcfsim.ScenarioWarning, match="cw_min"):
        table = dcfsim.run("path:2", sweep={"topology": [graph]}, models=MODELS)
    pair = dcfsim.run(nx.Graph([(0, 1, {"hidden": True})]), models=MODELS)
    assert list(table["normalized"]) == list(pair["normalized"])
    assert (table["fail_probability"] > 0).all()


@pytest.mark.parametrize(
    ("node", "edge", "cause"),
    [
        ({"cw_min": -1}, {}, "per_link.0: mac.cw_min"),
        ({"traffic.kind": "router"}, {}, "router"),
        ({}, {"hidden": "perhaps"}, "True or False"),
    ],
)
def test_a_bad_attribute_is_refused(node, edge, cause):
    graph = nx.Graph([(0, 1, edge)])
    graph.nodes[0].update(node)
    with pytest.raises(dcfsim.InputError, match=cause):
        dcfsim.Scenario(graph)
