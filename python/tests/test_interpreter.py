"""Long calls inside a live interpreter: the GIL, progress, Ctrl-C, threads and forks."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import qcdevol
from qcdevol import _progress
from support import COMMAND, command, small, small_file

# So many that a run which does not stop is plain to see.
ENDLESS: dict[str, Any] = {"events": 1e12, "max_time": 60}


def test_ctrl_c_stops_a_run_that_has_released_the_gil() -> None:
    running, seen = threading.Event(), []

    def press_ctrl_c() -> None:
        running.wait()
        signal.raise_signal(signal.SIGINT)

    def watch(progress: qcdevol.Progress) -> None:
        seen.append(progress)
        if "events" in progress.state:
            running.set()

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    # A run to the end of its time would warn, which is an error here.
    with pytest.raises(KeyboardInterrupt):
        qcdevol.simulate(small(), progress=watch, checkpoint="saved", **ENDLESS)
    assert all(one.name == "scenario" and 0 <= one.share <= 1 for one in seen)
    assert Path("saved").exists()


def test_other_threads_run_during_a_silent_job() -> None:
    """With the interval this long, they can only run if the job lets go of the GIL."""
    scenario, ticks, done = qcdevol.Scenario(small()), [0], threading.Event()

    def tick() -> None:
        while not done.wait(0.001):
            ticks[0] += 1

    interval, ticker = sys.getswitchinterval(), threading.Thread(target=tick)
    sys.setswitchinterval(1000)
    try:
        ticker.start()
        qcdevol.simulate(scenario, events=1e6, progress=False)
        assert ticks[0] > 5
    finally:
        done.set()
        sys.setswitchinterval(interval)
    ticker.join()


def test_an_interrupted_run_resumes_to_the_same_numbers(
    caplog: pytest.LogCaptureFixture,
) -> None:
    def stop(progress: qcdevol.Progress) -> None:
        if "events" in progress.state:
            raise StopIteration

    with pytest.raises(StopIteration):
        qcdevol.simulate(small(), events=2e6, checkpoint="saved", progress=stop)
    with caplog.at_level("INFO", "qcdevol"):
        resumed = qcdevol.simulate(small(), events=2e6, checkpoint="saved")
    assert "resuming after" in caplog.text
    whole = qcdevol.simulate(small(), events=2e6, threads=1)
    np.testing.assert_array_equal(resumed.xf("g", 10), whole.xf("g", 10))


@pytest.mark.parametrize(
    ("job", "options"),
    [
        (qcdevol.solve, {"accuracy": 1e-12}),
        (qcdevol.Operator, {"accuracy": 1e-12, "tabulate": True}),
        (qcdevol.export, {"out": "set", "accuracy": 1e-12}),
        (qcdevol.validate, {"out": "report", **ENDLESS}),
        (qcdevol.closure, {"save": "histories", **ENDLESS}),
    ],
)
def test_every_job_reports_and_stops(job: Any, options: dict[str, Any]) -> None:
    with pytest.raises(KeyboardInterrupt):
        job(
            "c-prime-nlo" if "accuracy" in options else "c",
            progress=lambda _: signal.raise_signal(signal.SIGINT),
            **options,
        )
    assert not [path for path in Path().rglob("*") if path.is_file()]


@pytest.mark.parametrize("in_terminal", [False, True])
def test_progress_is_shown(
    in_terminal: bool,
    monkeypatch: pytest.MonkeyPatch,
    capsys: pytest.CaptureFixture[str],
) -> None:
    monkeypatch.setattr(_progress, "_BAR_AFTER", 0)
    monkeypatch.setattr(_progress, "_FIRST_LINE", 0)
    if in_terminal:
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    qcdevol.simulate(small(), events=1e5, progress=False)
    assert capsys.readouterr() == ("", "")
    qcdevol.simulate(small(), events=1e5)
    out, err = capsys.readouterr()
    assert out == ""
    assert err.startswith("\rscenario [" if in_terminal else "scenario: ")
    assert err.endswith(" \r" if in_terminal else "% done)\n")


def test_a_notice_can_be_made_an_error() -> None:
    step = small(g=lambda x: float(x < 0.3))
    with warnings.catch_warnings():
        warnings.simplefilter("error", qcdevol.Notice)
        with pytest.raises(qcdevol.Notice, match="did not reach the accuracy"):
            qcdevol.solve(step)


def gluon(power: float) -> float:
    return float(qcdevol.solve(small(g=lambda x: (1 - x) ** power)).xf("g", 10)[0])


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_threads_and_forked_processes() -> None:
    powers = [3.0, 4.0, 5.0, 6.0]
    expected = list(map(gluon, powers))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(gluon, powers, timeout=120)) == expected
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map_async(gluon, powers).get(120) == expected


def test_the_command_has_the_packages_version_and_needs_no_numpy() -> None:
    assert command("--version").stdout.split() == ["qcdevol", qcdevol.__version__]
    assert version("qcdevol") == qcdevol.__version__
    line = [sys.executable, "-X", "importtime", "-m", "qcdevol", "solve", "--help"]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", check=True)
    assert "Usage: qcdevol solve" in done.stdout and "numpy" not in done.stderr


def test_ctrl_c_ends_the_command() -> None:
    line = f"simulate {small_file()} --events 1e12 --max-time 60"
    with subprocess.Popen([COMMAND, *line.split()], stderr=subprocess.PIPE) as process:
        assert process.stderr is not None and b"done" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
        assert b"Traceback" not in process.stderr.read()
