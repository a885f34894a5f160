"""What a notebook shows, as HTML. Every text is escaped, since users' names are in it."""

from __future__ import annotations

import base64
import multiprocessing
import sys
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any, final

_COLOURS = {"pass": "#1a7f37", "fail": "#cf222e", "undecided": "#9a6700"}
_HEADER = (
    "scenario",
    "verdict",
    "events",
    "comparisons",
    "passed",
    "failed",
    "largest deviation",
    "largest error",
    "largest pull",
)
_CELL = "white-space: nowrap; padding: 0.3em 0.6em; text-align: right"
# Without this class, a notebook would typeset the text between two dollar signs.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


@final
class Png(bytes):
    """The bytes of a PNG file, which a notebook shows as a picture."""

    def _repr_png_(self) -> bytes:
        return bytes(self)

    def __repr__(self) -> str:
        return f"<a PNG of {len(self)} bytes>"


def is_running() -> bool:
    """Whether this process is a notebook's kernel, and no worker that it has forked."""
    ipython = sys.modules.get("IPython")
    if ipython is None or multiprocessing.parent_process() is not None:
        return False
    return hasattr(ipython.get_ipython(), "kernel")


def show(html: str, output: Any) -> Any:
    """Replaces the content of an output of the cell. With None, it adds an output."""
    content = {"text/html": html, "text/plain": ""}
    if output is None:
        return sys.modules["IPython.display"].display(
            content, raw=True, display_id=True
        )
    output.update(content, raw=True)
    return output


def progress(name: str, share: float, state: str) -> str:
    bar = f'<progress value="{share:.3f}"></progress>'
    return f"<div {_PLAIN}>{bar} {escape(name)}: {escape(state)}</div>"


def figure(caption: str, png: bytes) -> str:
    return f"<div {_PLAIN}><p>{escape(caption)}</p>{_image('x·f', png, 960)}</div>"


def report(summary: Mapping[str, Any], plots: Mapping[str, bytes]) -> str:
    """The verdict, a row for each scenario, the remarks and the plots."""
    scenarios, tables = summary["scenarios"], summary["tables"]
    rows = [_row(one, _figures(one)) for one in scenarios]
    rows += [_row(one, []) for one in (*tables, *summary["not_run"])]
    header = "".join(f'<th style="{_CELL}">{name}</th>' for name in _HEADER)
    remarks = "".join(
        f"<li><b>{escape(one['name'])}</b>: {escape(remark)}</li>"
        for one in (*scenarios, *tables, *summary["not_run"])
        for remark in _remarks(one)
    )
    images = "".join(_image(name, png, 480) for name, png in plots.items())
    verdict = summary["verdict"]
    return (
        f"<div {_PLAIN}><p>{_coloured(verdict, f'verdict: {verdict}')}</p>"
        '<div style="overflow-x: auto"><table style="table-layout: auto">'
        f"<thead><tr>{header}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
        f"<ul>{remarks}</ul>"
        f'<div style="display: flex; flex-wrap: wrap; align-items: start">{images}</div>'
        "</div>"
    )


def _figures(scenario: Mapping[str, Any]) -> list[str]:
    numbers = [
        (scenario["events"], ","),
        (sum(scenario["rows"].values()), ","),
        (scenario["rows"]["pass"], ","),
        (scenario["rows"]["fail"], ","),
        (scenario["largest_deviation"], "+.2g"),
        (scenario["largest_error"], ".2g"),
        (scenario["largest_pull"], "+.3g"),
    ]
    return ["" if number is None else format(number, form) for number, form in numbers]


def _row(judged: Mapping[str, Any], figures: Iterable[str]) -> str:
    remark = " (a control: must fail)" if judged.get("must_fail") else ""
    verdict = _coloured(judged["verdict"], judged["verdict"] + remark)
    cells = [escape(judged["name"]), verdict, *figures]
    cells += [""] * (len(_HEADER) - len(cells))
    return "<tr>" + "".join(f'<td style="{_CELL}">{c}</td>' for c in cells) + "</tr>"


def _remarks(judged: Mapping[str, Any]) -> list[str]:
    passed = judged["verdict"] == "pass" and not judged.get("must_fail")
    reason = judged.get("proof") if passed else judged["reason"]
    return [text for text in (reason, *judged.get("notes", ())) if text]


def _coloured(verdict: str, text: str) -> str:
    return f'<strong style="color: {_COLOURS[verdict]}">{text}</strong>'


def _image(name: str, png: bytes, width: int) -> str:
    return (
        f'<img alt="{escape(name)}" width="{width}" style="max-width: 100%" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
    )
