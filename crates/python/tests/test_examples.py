"""The examples, and the code in the manual."""

import doctest
import re

import pytest
from contention_env import WINDOWS, ContentionEnv, mean_reward
from gymnasium.utils.env_checker import check_env

import dcfsim


def test_the_notebook_reproduces_fig_2_and_draws_its_plots(notebook):
    fig2 = notebook.fig2
    assert fig2.index.unique("scenario").size == 8
    assert fig2.notna().all(axis=None)
    # The paper gives two decimals.
    assert (fig2["boe"] - fig2["paper_boe"]).abs().max() <= 0.005
    assert (fig2["dcf"] - fig2["paper_ns2_udp"]).abs().max() < 0.04
    shown = [kind for output in notebook.outputs for kind in output.get("data", {})]
    assert shown.count("image/svg+xml") == 2
    assert not any("Warning" in output.get("text", "") for output in notebook.outputs)


def test_the_environment_follows_gymnasiums_rules():
    check_env(ContentionEnv(), skip_render_check=True)


def test_in_the_environment_a_window_that_adapts_beats_the_extremes():
    for seed in range(3):
        extremes = [mean_reward(seed, action) for action in (0, len(WINDOWS) - 1)]
        assert mean_reward(seed) > max(extremes)


@pytest.mark.filterwarnings("ignore::dcfsim.ScenarioWarning")
def test_the_manuals_code_runs(pytestconfig, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (pytestconfig.rootpath / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec("\n".join(blocks), {"__name__": "manual"})  # noqa: S102
    assert (tmp_path / "payload.svg").exists()


def test_the_packages_docstring_is_true():
    outcome = doctest.testmod(dcfsim)
    assert outcome.attempted > 0
    assert outcome.failed == 0
