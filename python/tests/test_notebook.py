"""What a notebook shows."""

import base64
import re
import sys
from types import SimpleNamespace
from typing import Any

import pytest
import qcdevol
from qcdevol import _progress
from support import small


def images(html: str) -> list[bytes]:
    found = re.findall(r'src="data:image/png;base64,(.*?)"', html)
    return [base64.b64decode(image) for image in found]


def cells(html: str) -> list[list[str]]:
    rows = re.findall(r"<tr>(.*?)</tr>", html)
    found = (re.findall(r"<t[hd].*?>(.*?)</t[hd]>", row) for row in rows)
    return [[re.sub(r"<.*?>", "", cell) for cell in row] for row in found]


def test_a_report_is_a_table_with_its_notes_and_plots() -> None:
    gluon = qcdevol.solve(small(), x=[0.1, 0.2]).xf("g", 10) * [1, 1.1]
    table = {"q": 10, "x": [0.1, 0.2], "g": gluon, "<script>": 1.0}
    with pytest.warns(qcdevol.Notice):
        report = qcdevol.check(small(), table, name="<i>&")
    shown = report._repr_html_()
    row = dict(zip(*cells(shown), strict=True))
    assert (row["verdict"], row["passed"], row["failed"]) == ("fail", "1", "1")
    assert row["largest deviation"] == "+0.1"
    assert images(shown) == list(report.plots.values()) != []
    assert "&lt;i&gt;&amp;" in shown and "&lt;script&gt;" in shown
    assert "<i>" not in shown and "<script>" not in shown


def test_what_was_not_run_has_its_row() -> None:
    shown = qcdevol.validate(max_time=0)._repr_html_()
    assert ["c-prime", "undecided"] in [row[:2] for row in cells(shown)]
    assert "the time is spent" in shown


def test_a_solution_is_a_plot() -> None:
    solution = qcdevol.solve(qcdevol.Scenario(small(), name="<b>"), x=0.1)
    shown, png = solution._repr_html_(), solution.plot()
    assert images(shown) == [png] and png.startswith(b"\x89PNG") and "<b>" not in shown
    assert len({png, solution.plot(21), solution.plot("u"), solution.plot("u", 3)}) == 4
    refused: list[Any] = [([], 3), ("photon", 3), ("g", 4), ("g", [3] * 7)]
    for wrong in refused:
        with pytest.raises(qcdevol.InputError):
            solution.plot(*wrong)


def test_progress_takes_one_output(
    monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    outputs: list[list[str]] = []

    def display(content: dict[str, str], **_: object) -> Any:
        outputs.append(own := [content["text/html"]])
        return SimpleNamespace(update=lambda new, raw: own.append(new["text/html"]))

    shell = SimpleNamespace(kernel=None)
    ipython: Any = SimpleNamespace(get_ipython=lambda: shell, display=display)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setitem(sys.modules, "IPython.display", ipython)
    monkeypatch.setattr(_progress, "_BAR_AFTER", 0)
    qcdevol.simulate(qcdevol.Scenario(small(), name="<b>"), events=1e6)
    ((first, *_, last),) = outputs
    assert "<progress" in first and "&lt;b&gt;" in first and last == ""
    assert capsys.readouterr() == ("", "")
