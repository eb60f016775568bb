"""The installed command, and Python's agreement with it."""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import dcfsim

SHORT = {"run.seconds": 1, "run.replications": 2}
SHORT_FLAGS = [f"--set={key}={value}" for key, value in SHORT.items()]

pytestmark = pytest.mark.filterwarnings("ignore::dcfsim.ScenarioWarning")


def assert_same_table(table, csv):
    # pandas 2 reads the last digit of some numbers wrongly, and Python's `float` does not.
    figures = dict.fromkeys(
        table.select_dtypes(float), lambda cell: float(cell or "nan")
    )
    written = pd.read_csv(io.StringIO(csv), converters=figures)
    pd.testing.assert_frame_equal(table, written, check_exact=True)


def test_the_command_has_the_version_of_the_package(command):
    assert command("--version").split() == ["dcfsim", dcfsim.__version__]


def test_bad_input_ends_the_command_with_status_2(command):
    assert "no such file or built-in name" in command("run", "nowhere", status=2)


def test_the_command_starts_without_pandas_and_the_package_works_without_networkx():
    script = """
import sys
sys.modules["networkx"] = sys.modules["scipy"] = None
import dcfsim.__main__
assert "pandas" not in sys.modules
print(dcfsim.boe([[0, 1], [1, 0]]).mis_count)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "2\n"


@pytest.mark.parametrize("name", ["fig1", "hidden-pair", "home", "floor:1x2:2:1"])
def test_a_run_gives_the_csv_of_the_command(command, name):
    csv = command("run", name, *SHORT_FLAGS, "--csv", "-")
    assert_same_table(dcfsim.run(name, SHORT), csv)


def test_a_sweep_gives_the_csv_of_the_command(command):
    sweep = {
        "traffic.payload_bytes": range(100, 1200, 500),
        "mac.rts": [False, True],
        "phy.standard": ["802.11a", "802.11b"],
    }
    flags = [
        "--sweep=traffic.payload_bytes=100..1100:500",
        "--sweep=mac.rts=false,true",
        "--sweep=phy.standard=802.11a,802.11b",
        "--models=dcf,boe",
    ]
    table = dcfsim.run("path:3", SHORT, sweep=sweep, models=["dcf", "boe"])
    assert_same_table(table, command("run", "path:3", *SHORT_FLAGS, *flags, "--csv=-"))


@pytest.mark.parametrize(
    ("analysis", "name", "options"),
    [
        ("boe", "fig1", {}),
        ("diagnose", "path:3", {"threshold": 0.3}),
        ("tune", "path:3", {"goal": "proportional"}),
        ("channels", "ring:5", {"count": 2}),
        ("diagnose", "floor:1x3:1:1", {}),
    ],
)
def test_an_analysis_gives_the_json_of_the_command(command, analysis, name, options):
    flags = [f"--{key}={value}" for key, value in options.items()]
    written = json.loads(command(analysis, name, *SHORT_FLAGS, *flags, "--json=-"))
    for key in ("format", "version", "scenario", "defaults"):
        written.pop(key, None)
    assert getattr(dcfsim, analysis)(name, SHORT, **options).to_dict() == written


@pytest.mark.parametrize("name", ["fig1", "floor:1x2:2:1", "payload-sweep"])
def test_a_plot_is_the_plot_of_the_command(command, tmp_path, name):
    command("run", name, *SHORT_FLAGS, "--plot=command.svg")
    dcfsim.plot(dcfsim.run(name, SHORT)).save(tmp_path / "python.svg")
    assert (tmp_path / "python.svg").read_bytes() == (
        tmp_path / "command.svg"
    ).read_bytes()


def test_the_command_runs_a_scenario_that_python_wrote(command, tmp_path):
    edges = pd.DataFrame({"source": ["hall", "lab"], "target": ["lab", "café"]})
    scenario = dcfsim.Scenario(edges, SHORT, sweep={"mac.cw_min": [15, 63]})
    (tmp_path / "written.yaml").write_text(scenario.to_yaml(), encoding="utf-8")
    assert_same_table(dcfsim.run(scenario), command("run", "written.yaml", "--csv=-"))
