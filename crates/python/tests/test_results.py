"""The analyses' typed results, and plots."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dcfsim
from dcfsim._record import Record, field_types

SHORT = {"run.seconds": 2, "run.replications": 2}
LEFT, MIDDLE, RIGHT = (0, 0), (0, 1), (0, 2)
PATH = nx.path_graph([LEFT, MIDDLE, RIGHT])
# Two cells side by side, the first with a client far away.
FLOOR = pd.DataFrame(
    [
        ("hall", 0, 0, "ap", None),
        ("lab", 8, 0, "ap", None),
        ("desk", 1, 2, "client", "hall"),
        ("garden", -400, 0, "client", "hall"),
        ("bench", 9, 2, "client", "lab"),
    ],
    columns=["station", "x", "y", "role", "ap"],
)
BRIEF = {"run.seconds": 0.5, "run.warmup_seconds": 0.1, "phy.standard": "802.11g"}
APART = {"per_station.hall.radio.channel": 1, "per_station.lab.radio.channel": 2}

pytestmark = pytest.mark.filterwarnings("ignore::dcfsim.ScenarioWarning")


@pytest.fixture(scope="module")
def results(notebook):
    return {
        "boe": dcfsim.boe(PATH),
        "timing": dcfsim.timing(settings={"phy.standard": "802.11ac"}),
        "diagnose": dcfsim.diagnose(PATH, SHORT),
        "islands": dcfsim.diagnose("grid:4x4", SHORT),
        "tune": dcfsim.tune(PATH, SHORT, goal={LEFT: 1, MIDDLE: 1, RIGHT: 1}),
        "channels": dcfsim.channels(PATH, SHORT, count=2),
        "floor": dcfsim.diagnose(FLOOR, BRIEF | APART),
        "cells": dcfsim.channels(FLOOR, BRIEF | APART, use=np.array([1, 6, 11])),
        "reproduce": notebook.paper,
    }


def test_boe_gives_the_papers_first_example():
    result = dcfsim.boe("fig1")
    assert result.shares.to_dict() == {1: 1, 2: 0, 3: 0.5, 4: 0.5}
    assert (result.mis_size, result.mis_count) == (2, 2)
    assert sorted(result.maximum_sets) == [[1, 3], [1, 4]]


def test_a_count_is_an_exact_int_of_any_size():
    pairs = nx.Graph((2 * pair, 2 * pair + 1) for pair in range(100))
    assert dcfsim.boe(pairs).mis_count == 2**100


def test_a_diagnosis_names_the_nodes_that_were_given(results):
    found = results["diagnose"]
    assert found.starved == [MIDDLE]
    cause = found.findings[MIDDLE].causes[0]
    assert (cause.kind, cause.senders) == ("surrounded", [LEFT, RIGHT])
    assert found.links["normalized"].idxmin() == MIDDLE
    assert found.plot().svg.startswith("<svg")


def test_a_tuned_scenario_gives_what_was_promised(results):
    tuned = results["tune"]
    assert tuned.windows[MIDDLE] < tuned.windows[LEFT]
    table = dcfsim.run(tuned.scenario, models="dcf")
    assert table["link"].tolist() == list(PATH)
    assert table["normalized"].tolist() == tuned.after.links["normalized"].tolist()
    assert table["normalized"].min() > 2 * tuned.before.worst_normalized


def test_a_channel_plan_separates_neighbours(results):
    plan = results["channels"]
    assert plan.channels[LEFT] == plan.channels[RIGHT] != plan.channels[MIDDLE]
    assert dcfsim.boe(plan.scenario).shares.tolist() == [1, 1, 1]


def test_a_diagnosis_of_a_floor_has_the_radios_causes(results):
    findings = results["floor"].findings
    weak = findings["hall>garden"].causes[0]
    assert (weak.kind, weak.station) == ("weak_signal", "garden")
    causes = {cause.kind: cause for cause in findings["hall>desk"].causes}
    disturber = causes["overlapping_channel"].stations[0]
    assert (disturber.station, disturber.channel) == ("lab", 2)


def test_cells_get_real_channels(results):
    plan = results["cells"]
    assert plan.are_real
    assert plan.cells["channel_before"].to_dict() == {"hall": 1, "lab": 2}
    assert plan.cells["channel"].is_unique
    assert set(plan.cells["channel"]) < {1, 6, 11}
    assert plan.after.total_mbps > plan.before.total_mbps


def test_two_cells_split_the_spectrum_at_the_widest_width_that_parts_them():
    stations = [
        {"name": f"{name}{x}", "x": x, "y": y, "role": role}
        for x in (0, 10)
        for name, y, role in [("ap", 0, "ap"), ("pc", 2, "client")]
    ]
    scenario = {"topology": {"stations": stations}}
    settings = BRIEF | {"phy.standard": "802.11ax", "mac.profile": "standard"}
    plan = dcfsim.channels(scenario, settings, count=8, widths=(20, 80))
    assert plan.widths_mhz == [20, 80]
    assert plan.cells["width_mhz"].tolist() == [80, 80]
    with pytest.raises(dcfsim.InputError, match="widths: 40 is no list"):
        dcfsim.channels(scenario, settings, count=8, widths=40)


def test_the_paper_is_reproduced(results):
    paper = results["reproduce"]
    assert paper.passed
    assert paper.links.loc["fig2-1", "paper_boe"].tolist() == [1, 0, 0, 1]


def records_in(value):
    if isinstance(value, list):
        for item in value:
            yield from records_in(item)
    elif isinstance(value, Record):
        yield value
        for name in field_types(type(value)):
            yield from records_in(getattr(value, name, None))


def test_the_annotations_are_the_entries_that_the_library_gives(results):
    for record in records_in(list(results.values())):
        kind = type(record)
        annotated = field_types(kind).keys()
        properties = {name for name in dir(kind) if not name.startswith("_")}
        entries = record.to_dict().keys() - properties
        if "kind" in annotated:
            assert entries <= annotated
        else:
            assert entries == annotated, kind


def test_results_pickle_and_display(results):
    for result in results.values():
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        assert repr(copy) == repr(result)
        assert "<table" in copy._repr_html_()
    assert (
        pickle.loads(pickle.dumps(results["tune"])).scenario == results["tune"].scenario
    )


def test_names_stay_text_in_a_notebook():
    scenario = dcfsim.Scenario(nx.path_graph(["<b>x", "y"]), models="boe")
    plot = dcfsim.plot(dcfsim.run(scenario))
    for shown in (
        scenario._repr_html_(),
        dcfsim.boe(scenario)._repr_html_(),
        plot._repr_svg_(),
    ):
        assert "&lt;b&gt;x" in shown
        assert "<b>" not in shown


@pytest.mark.parametrize(
    ("analysis", "options", "cause"),
    [
        (dcfsim.channels, {}, "either count"),
        (dcfsim.channels, {"count": 2, "use": [1, 6]}, "either count"),
        (dcfsim.channels, {"count": 0}, "count"),
        (dcfsim.channels, {"use": []}, "channel"),
        (dcfsim.tune, {"goal": "best"}, "max-min"),
        (dcfsim.tune, {"goal": [1, 2]}, "3"),
        (dcfsim.tune, {"goal": {LEFT: 1, RIGHT: 1}}, "has no ratio"),
        (dcfsim.diagnose, {"threshold": float("nan")}, "threshold"),
    ],
)
def test_a_bad_option_is_refused(analysis, options, cause):
    with pytest.raises(dcfsim.InputError, match=cause):
        analysis(PATH, **options)


def test_a_table_is_drawn_after_sorting_or_a_trip_through_a_file(tmp_path):
    sweep = {"traffic.payload_bytes": [100, 1000]}
    scenario = dcfsim.Scenario("path:3", sweep=sweep, models=["boe", "product-form"])
    table = dcfsim.run(scenario)
    picture = dcfsim.plot(table)
    assert dcfsim.plot(table.sort_values("normalized")) == picture
    assert dcfsim.plot(table[table["model"] == "boe"]) != picture

    table.to_csv(tmp_path / "rows.csv")
    read = pd.read_csv(tmp_path / "rows.csv")
    assert dcfsim.plot(read, scenario) == picture
    with pytest.raises(dcfsim.InputError, match="which scenario"):
        dcfsim.plot(read)
    with pytest.raises(dcfsim.InputError, match="repeated"):
        dcfsim.plot(pd.concat([table, table]))


@pytest.mark.parametrize("sweep", [None, {"traffic.payload_bytes": [100, 1000]}])
def test_some_links_and_another_column_can_be_drawn(sweep):
    table = dcfsim.run("path:3", sweep=sweep, models=["fixed-point", "boe"])
    some = dcfsim.plot(table[table["link"] != 2], y="normalized")
    assert some != dcfsim.plot(table, y="normalized")
    assert "link 2" not in some.svg
    with pytest.warns(dcfsim.ScenarioWarning, match="leaves out boe"):
        assert "attempts that fail" in dcfsim.plot(table, y="fail_probability").svg
    for column in ("nothing", "model"):
        with pytest.raises(dcfsim.InputError, match=column):
            dcfsim.plot(table, y=column)


def test_a_plot_is_saved_in_the_format_of_its_name(tmp_path):
    picture = dcfsim.plot(dcfsim.run("path:1", models="boe"))
    for name, start in {
        "a.svg": b"<svg",
        "a.PNG": b"\x89PNG",
        "a.pdf": b"%PDF",
    }.items():
        picture.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(dcfsim.InputError, match="SVG, PNG or PDF"):
        picture.save(tmp_path / "plot.jpg")
