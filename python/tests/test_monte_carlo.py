"""`simulate` and `validate`, and the report."""

import json
import os
import pickle
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas
import pytest
import qcdevol
from support import assert_is_csv, command, small, small_file


def test_simulate_is_the_commands() -> None:
    run = qcdevol.simulate(
        small_file(),
        events=5e4,
        seed=2**64 - 1,
        algorithm="direct",
        sampling="plain",
        impact=0.1,
        threads=1,
        out="ours.csv",
    )
    done = command(
        f"simulate small.toml --events 5e4 --seed {2**64 - 1} --algorithm direct "
        "--sampling plain --impact 0.1"
    )
    assert_is_csv(run.columns(), done.stdout)
    assert Path("ours.csv").read_text() == done.stdout and run.summary in done.stderr
    assert (run.events, run.stopped) == (50_000, None)


def test_the_arrays_agree_with_chebyshev() -> None:
    run, solution = qcdevol.simulate(small(), precision=0.01), qcdevol.solve(small())
    for parton in "gluon", "singlet":
        xf, error = run.xf(parton, run.q), run.error(parton, run.q)
        assert xf.shape == (2, 8) and run.trusted(parton, run.q).all()
        assert (error < 0.01 * xf).all()
        assert (abs(xf - solution.xf(parton, run.q)) < 5 * error).all()
    assert (
        not qcdevol.simulate(small(), events=10, sampling="plain").trusted("g", 3).any()
    )
    with pytest.raises(qcdevol.InputError, match="tallies g, singlet"):
        run.xf("c", 3)


def test_budgets() -> None:
    with pytest.warns(qcdevol.Notice, match="stopped early: --max-events is spent"):
        assert qcdevol.simulate(small(), precision=1e-6, max_events=1e5).stopped
    for time in 0, "0m", timedelta():
        with pytest.raises(qcdevol.OutOfTimeError):
            qcdevol.simulate(small(), max_time=time)
    with pytest.raises(qcdevol.InputError, match="max_time"):
        qcdevol.simulate(small(), max_time="3 days")
    report = qcdevol.validate(max_time=0)
    assert report.verdict == "undecided" and not report and report.columns() == {}
    assert "c-prime" in report.table


def test_shards_are_judged() -> None:
    for part in 1, 2:
        qcdevol.simulate(small(), events=5e5, shard=(part, 2), out=f"{part}.shard")
    report = qcdevol.validate(small(), shards=Path().glob("*.shard"), no_tables=True)
    assert report and report.summary["events"] == 500_000
    with pytest.raises(qcdevol.InputError, match="shards: is empty"):
        qcdevol.validate(small(), shards=Path().glob("*.none"))


def test_validate_writes_the_commands_report() -> None:
    report = qcdevol.validate(
        small_file(), require="bins", precision=0.02, seed=5, x_min=0.05, no_tables=True
    )
    assert report.verdict == "pass" and os.listdir() == ["small.toml"]
    printed = command(
        "validate small.toml --require bins --precision 0.02 --seed 5 --x-min 0.05 "
        "--no-tables --out theirs"
    ).stdout
    assert report.table == printed == f"{report}\n"
    assert report.write("ours") == Path("ours/index.html")
    assert sorted(os.listdir("ours")) == sorted(os.listdir("theirs"))
    for name in set(os.listdir("theirs")) - {"timing.csv"}:
        assert Path("ours", name).read_bytes() == Path("theirs", name).read_bytes()
    assert report.summary == json.loads(Path("theirs/summary.json").read_text())
    expected = pandas.read_csv("theirs/small.csv", dtype={"q": float})
    pandas.testing.assert_frame_equal(
        report.to_pandas().drop(columns="scenario"), expected
    )


def test_several_scenarios_and_a_failure() -> None:
    control = {**small(), "control": {"lambda_qcd": 0.5}}
    wrong = qcdevol.Scenario(control, name="wrong")
    report = qcdevol.validate([small(), wrong], no_tables=True)
    assert report.verdict == "fail" and not report
    rows = report.to_pandas()
    assert set(rows[rows["verdict"] == "fail"]["scenario"]) == {"wrong"}
    assert any("lambda_qcd = 0.5" in note for note in report.notes)
    # No command could repeat a run of a dict.
    assert [one["command"] for one in report.summary["scenarios"]] == [None, None]


def test_a_report_spares_its_inputs() -> None:
    frame = qcdevol.solve(small_file()).to_pandas()
    frame.to_csv("small.csv", index=False)
    report = qcdevol.check("small.toml", "small.csv")
    for one in report, pickle.loads(pickle.dumps(report)):
        for folder in ".", "not-yet/..":
            with pytest.raises(qcdevol.InputError, match="would replace the input"):
                one.write(folder)
    np.testing.assert_allclose(pandas.read_csv("small.csv")["xf"], frame["xf"])


def test_a_report_that_cannot_be_written_is_kept() -> None:
    Path("out/index.html/in-the-way").mkdir(parents=True)
    with pytest.raises(qcdevol.UnsavedError, match="index.html") as unsaved:
        qcdevol.check(small(), qcdevol.solve(small()), out="out")
    assert unsaved.value.report.verdict == "pass"
    assert pickle.loads(pickle.dumps(unsaved.value)).report.write("elsewhere").exists()
