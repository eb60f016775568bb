"""Scenarios and results travel between processes."""

import multiprocessing
import pickle
from functools import partial

import networkx as nx
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import dcfsim

PATIENCE_SECONDS = 120

pytestmark = pytest.mark.filterwarnings("ignore::dcfsim.ScenarioWarning")


@pytest.fixture
def sweep():
    values = {"traffic.payload_bytes": [200, 800, 1400], "mac.rts": [False, True]}
    return dcfsim.Scenario(nx.grid_2d_graph(2, 2), {"run.seconds": 1}, sweep=values)


def run_point(scenario, point):
    return dcfsim.run(scenario, points=point)


def assert_parts_make(parts, table):
    joined = pd.concat(parts, ignore_index=True)
    pd.testing.assert_frame_equal(joined, table, check_exact=True)
    assert dcfsim.plot(joined) == dcfsim.plot(table)


def test_a_pickled_scenario_needs_no_files(tmp_path):
    file = tmp_path / "edges.txt"
    file.write_text("hall lab\nlab office\n")
    scenario = dcfsim.Scenario(file, {"run.seconds": 1})
    stored = pickle.dumps(scenario)
    file.unlink()
    assert pickle.loads(stored) == scenario
    assert dcfsim.run(pickle.loads(stored)).equals(dcfsim.run(scenario))


def test_results_do_not_depend_on_the_threads(sweep):
    assert dcfsim.run(sweep, jobs=1).equals(dcfsim.run(sweep, jobs=3))


def test_a_sweep_over_a_dask_cluster_equals_the_local_one(sweep):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        futures = [
            client.submit(dcfsim.run, sweep, points=point, workers=[point % 2])
            for point in sweep.points
        ]
        parts = [future.result(PATIENCE_SECONDS) for future in futures]
    assert_parts_make(parts, dcfsim.run(sweep))


@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_process_that_has_run_a_scenario_can_fork(sweep):
    table = dcfsim.run(sweep)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        parts = pool.map_async(partial(run_point, sweep), sweep.points)
        assert_parts_make(parts.get(PATIENCE_SECONDS), table)
        with pytest.raises(dcfsim.InputError, match="no such file"):
            pool.apply_async(dcfsim.run, ["nowhere"]).get(PATIENCE_SECONDS)
    assert dcfsim.run(sweep).equals(table)
