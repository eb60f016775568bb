"""Stepping a network."""

import copy

import numpy as np
import pytest

import dcfsim


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        *((name, {}) for name in ["fig1", "hidden-pair", "home", "voice-and-bulk"]),
        ("floor:1x2:2:1", {"mac.profile": "standard"}),
        (
            "floor:1x2:2:1",
            {"mac.profile": "hardware", "phy.standard": "ax", "mac.amsdu_bytes": 4000},
        ),
    ],
)
def test_steps_of_any_lengths_deliver_the_frames_of_one(name, settings):
    one_second_ns = 10**9
    cuts = np.random.default_rng(1).integers(1, one_second_ns, 200)
    pieces_ns = np.diff(np.unique([0, 1, 2, *cuts, one_second_ns]))
    scenario = dcfsim.Scenario(name, settings)
    stepped = dcfsim.Simulation(scenario)
    frames = sum(stepped.step(piece / 1e9)["frames"] for piece in pieces_ns)
    at_once = dcfsim.Simulation(scenario)
    assert frames.sum() > 0
    assert frames.tolist() == at_once.step(1)["frames"].tolist()
    np.testing.assert_equal(stepped.step(0.2), at_once.step(0.2))


@pytest.mark.filterwarnings("ignore::dcfsim.ScenarioWarning")
def test_a_step_gives_what_a_run_without_warm_up_gives():
    once = {"run": {"seconds": 2, "warmup_seconds": 0, "replications": 1, "seed": 7}}
    table = dcfsim.run("fig1", once, models="dcf")
    step = dcfsim.Simulation("fig1", seed=7).step(2)
    for figure in ("throughput_mbps", "normalized", "airtime", "fail_probability"):
        assert step[figure].tolist() == table[figure].tolist()


def test_the_seed_decides_the_draws():
    def frames(seed):
        return dcfsim.Simulation("clique:5", seed=seed).step(1)["frames"].tolist()

    assert frames(1) == frames(np.uint64(1)) != frames(2)


def test_a_wider_window_takes_effect_and_leaves_a_copy_alone():
    simulation = dcfsim.Simulation("clique:2")
    simulation.step(1)
    twin = copy.copy(simulation)
    simulation.set("per_link.2.mac.cw_min", np.int64(255))
    first, second = simulation.step(2)["throughput_mbps"]
    assert first > 5 * second
    assert twin.seconds == 1
    first, second = twin.step(2)["throughput_mbps"]
    assert first == pytest.approx(second, rel=0.2)


def test_the_load_and_the_rate_change_on_the_way():
    load = {"traffic.kind": "cbr", "traffic.frames_per_s": 100}
    simulation = dcfsim.Simulation("clique:2", load)
    simulation.set("per_link.1.traffic.frames_per_s", np.float64(50))
    simulation.set("phy.data_rate_mbps", 5.5)
    step = simulation.step(2)
    assert step["frames"] == pytest.approx([100, 200], abs=1)
    # A frame at 5.5 Mbit/s takes 2779 µs with its ACK and DIFS.
    assert step["airtime"] == pytest.approx([0.139, 0.278], abs=0.01)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("traffic.payload_bytes", 100, "only mac.cw_min, mac.cw_max"),
        ("traffic.rate_mbps", 1, "cbr and poisson"),
        ("phy.data_rate_mbps", 54, "1, 2, 5.5, 11"),
        ("per_link.9.mac.cw_min", 63, "9"),
        ("mac.cw_min", -1, "mac.cw_min"),
        ("mac.cw_min", 2047, "cw_max"),
    ],
)
def test_a_refused_change_changes_nothing(key, value, cause):
    simulation = dcfsim.Simulation("clique:2")
    with pytest.raises(dcfsim.InputError, match=cause):
        simulation.set(key, value)
    np.testing.assert_equal(simulation.step(1), dcfsim.Simulation("clique:2").step(1))


@pytest.mark.parametrize("seconds", [0, -1, np.nan, np.inf, "1", None])
def test_a_step_needs_a_length(seconds):
    with pytest.raises(dcfsim.InputError, match="seconds"):
        dcfsim.Simulation("path:1").step(seconds)


def test_a_sweep_cannot_be_stepped():
    with pytest.raises(dcfsim.InputError, match="sweep"):
        dcfsim.Simulation("payload-sweep")
