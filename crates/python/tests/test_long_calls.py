"""Progress, Ctrl-C, other threads and panics."""

import pickle
import signal
import subprocess
import threading
import time

import pytest

import dcfsim
from dcfsim import _native

ENDLESS = {"run.seconds": 1e6}
LONG_CALLS = {
    "run": lambda **options: dcfsim.run("clique:20", ENDLESS, **options),
    "diagnose": lambda **options: dcfsim.diagnose("clique:20", ENDLESS, **options),
    "tune": lambda **options: dcfsim.tune("disk:20:5:1", ENDLESS, **options),
    "channels": lambda **options: dcfsim.channels(
        "ring:9", ENDLESS, count=2, **options
    ),
    "reproduce": dcfsim.reproduce,
    "step": lambda **options: dcfsim.Simulation("clique:20", **options).step(1e6),
}


@pytest.fixture(autouse=True)
def heed_ctrl_c():
    """A job that a shell starts in the background would ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def give_up(stage, fraction):
    raise TimeoutError(stage, fraction)


def wait_for_idle_threads():
    deadline = time.monotonic() + 20
    while time.monotonic() < deadline:
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.005:
            return
    pytest.fail("the work goes on")


@pytest.mark.parametrize("name", LONG_CALLS)
def test_another_thread_runs_during_a_long_call_and_ctrl_c_ends_it(name):
    has_begun = threading.Event()

    def press_ctrl_c():
        has_begun.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        LONG_CALLS[name](progress=lambda *_: has_begun.set())
    wait_for_idle_threads()
    assert dcfsim.boe("fig1").mis_count == 2


def test_a_progress_function_sees_the_work_advance_and_can_end_it():
    fractions = []

    def watch(stage, fraction):
        fractions.append(fraction)
        if fraction > fractions[0]:
            give_up(stage, fraction)

    with pytest.raises(TimeoutError, match="Running"):
        LONG_CALLS["run"](progress=watch)
    assert 0 <= fractions[0] < fractions[-1] < 1


def test_a_simulation_goes_on_from_an_interrupted_step():
    simulation = dcfsim.Simulation("clique:20", progress=give_up)
    with pytest.raises(TimeoutError):
        simulation.step(1e6)
    reached = simulation.seconds
    assert 0 < reached < 1e6
    uninterrupted = dcfsim.Simulation("clique:20")
    uninterrupted.step(reached)
    assert (
        simulation.step(0.1)["frames"].tolist()
        == uninterrupted.step(0.1)["frames"].tolist()
    )


def test_ctrl_c_ends_the_command(program):
    # The warning shows that the run has begun.
    settings = ["--set=run.seconds=1e6", "--set=traffic.rate_mbps=1"]
    with subprocess.Popen(
        [program, "run", "clique:20", *settings], stderr=subprocess.PIPE
    ) as process:
        try:
            assert process.stderr.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=20) == -signal.SIGINT
        finally:
            process.kill()


@pytest.mark.parametrize("on_worker", [False, True])
def test_a_panic_is_an_ordinary_exception(on_worker):
    with pytest.raises(dcfsim.InternalError, match="as asked") as raised:
        _native.panic(on_worker)
    assert pickle.loads(pickle.dumps(raised.value)).args == raised.value.args
    assert dcfsim.boe("fig1").mis_count == 2
