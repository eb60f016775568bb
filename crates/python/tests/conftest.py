"""The tests run against the installed package, and the command that came with it."""

import shutil
import subprocess
import sysconfig

import pytest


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
