"""The examples, and the code in the manual."""

import doctest
import re
from pathlib import Path

import nbformat
import pytest
from contention_env import WINDOWS, ContentionEnv, mean_reward
from gymnasium.utils.env_checker import check_env
from nbclient import NotebookClient

import dcfsim

ROOT = Path(__file__).parents[3]


def test_the_notebook_reproduces_fig_2_and_draws_its_plots():
    notebook = nbformat.read(ROOT / "examples" / "paper.ipynb", as_version=4)
    checks = """
assert len(fig2) > 30
assert fig2.notna().all(axis=None)
assert (fig2["boe"] - fig2["paper_boe"]).abs().max() < 0.006
assert (fig2["dcf"] - fig2["paper_ns2_udp"]).abs().max() < 0.04
"""
    notebook.cells.append(nbformat.v4.new_code_cell(checks))
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) == 2
    assert not any("Warning" in output.get("text", "") for output in outputs)


def test_the_environment_follows_gymnasiums_rules():
    check_env(ContentionEnv(), skip_render_check=True)


def test_in_the_environment_a_window_that_adapts_beats_the_extremes():
    for seed in range(3):
        extremes = [mean_reward(seed, action) for action in (0, len(WINDOWS) - 1)]
        assert mean_reward(seed) > max(extremes)


@pytest.mark.filterwarnings("ignore::dcfsim.ScenarioWarning")
def test_the_manuals_code_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec("\n".join(blocks), {"__name__": "manual"})  # noqa: S102
    assert (tmp_path / "payload.svg").exists()


def test_the_packages_docstring_is_true():
    outcome = doctest.testmod(dcfsim)
    assert outcome.attempted > 0
    assert outcome.failed == 0
