"""The tests run against the installed package, and the command that came with it."""

import pickle
import shutil
import subprocess
import sysconfig
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient


@pytest.fixture(scope="session")
def program():
    return shutil.which("dcfsim", path=sysconfig.get_path("scripts"))


@pytest.fixture
def command(program, tmp_path):
    """Run `dcfsim` in an empty folder, check its exit status, and return its output."""

    def run(*arguments, status=0):
        done = subprocess.run(
            [program, *arguments],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    return run


@pytest.fixture(scope="session")
def notebook(pytestconfig, tmp_path_factory):
    """The example's outputs and variables. `reproduce` takes long, so only it calls that."""
    example = nbformat.read(pytestconfig.rootpath / "examples" / "paper.ipynb", 4)
    keep = "pd.to_pickle({'fig2': fig2, 'paper': paper}, 'variables')"
    example.cells.append(nbformat.v4.new_code_cell(keep))
    folder = tmp_path_factory.mktemp("notebook")
    NotebookClient(example, timeout=600).execute(cwd=folder)
    outputs = [output for cell in example.cells for output in cell.get("outputs", [])]
    variables = pickle.loads((folder / "variables").read_bytes())
    return SimpleNamespace(outputs=outputs, **variables)
