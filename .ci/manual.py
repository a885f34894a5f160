"""Runs the commands of the README and the guides, and checks the manual's links.

    QCDEVOL=target/debug/qcdevol python .ci/manual.py [PAGE...]

The Python that runs this must have the qcdevol package, which an example shower needs.

Each page gets a fresh copy of the examples, scenarios and reference data. Its `sh`
blocks run there in order, each in the folder where the last one ended. A `text` block
that follows is the output. Its verdict gives the exit code, and must be printed, like
any likely cause that it names. A block without a verdict must exit 0.

Comments right above a block change what is run:

    <!-- skip: REASON -->
    <!-- skip `START OF A LINE`: REASON -->
    <!-- append to `START OF A LINE`: ARGUMENTS -->
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).resolve().parent.parent
README = CHECKOUT / "README.md"
COPIED = "examples", "reference-data", "validation"
EXIT_CODES = {"pass": 0, "fail": 1, "undecided": 3}
CARGO_RUN = "cargo run --release --"
MOST_SECONDS = 600

BLOCK = re.compile(
    r"(?P<marks>(?:^<!--[^\n]*-->\n)*)^ *```sh\n(?P<script>.*?)^ *```\n"
    # The output may have one paragraph before it.
    r"(?:\n(?:(?:[^\n`#][^\n]*\n)+\n)?```text\n(?P<output>.*?)^```$)?",
    re.DOTALL | re.MULTILINE,
)
MARK = re.compile(r"<!-- (skip|append to)(?: `(.+)`)?: (.+) -->")
FENCED = re.compile(r"^ *```.*?^ *```$", re.DOTALL | re.MULTILINE)
LINK = re.compile(r'\]\(([^)\s]+)\)|<img src="([^"]+)"')
VERDICT = re.compile(r"^verdict: (pass|fail|undecided)", re.MULTILINE)
CAUSE = re.compile(r"likely cause: [^\n…]*")


class Block(NamedTuple):
    place: str
    script: str
    output: str


def place(page: Path, text: str, offset: int) -> str:
    line = text.count("\n", 0, offset) + 1
    return f"{page.relative_to(CHECKOUT)}:{line}"


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to the page's headings."""
    prose = FENCED.sub("", page.read_text("utf-8"))
    headings = re.findall(r"^#+ (.+)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings}


def broken_links(page: Path) -> Iterator[str]:
    text = page.read_text("utf-8")
    for link in LINK.finditer(text):
        target = link[1] or link[2]
        if "://" in target:
            continue
        path, _, anchor = target.partition("#")
        file = page.parent / path if path else page
        if not file.exists() or (anchor and anchor not in anchors(file)):
            yield f"{place(page, text, link.start())}: {target} does not exist"


def marked(lines: list[str], mark: str, where: str) -> list[str]:
    """The lines of a block, as one of its marks changes them."""
    parts = MARK.fullmatch(mark)
    if not parts:
        raise SystemExit(f"{where}: unknown mark {mark}")
    action, start, words = parts.groups("")
    chosen = [line for line in lines if line.startswith(start)]
    if not chosen:
        raise SystemExit(f"{where}: no line starts with `{start}`")
    if action == "skip":
        print(f"{where}: skipped {start or 'the block'}: {words}")
        return [line for line in lines if line not in chosen]
    return [
        f"{line.partition(' #')[0].rstrip()} {words}" if line in chosen else line
        for line in lines
    ]


def blocks(page: Path) -> Iterator[Block]:
    text = page.read_text("utf-8")
    for block in BLOCK.finditer(text):
        where = place(page, text, block.start("script"))
        lines = block["script"].splitlines()
        for mark in block["marks"].splitlines():
            lines = marked(lines, mark, where)
        if lines:
            script = "\n".join(lines).replace(CARGO_RUN, "qcdevol")
            yield Block(where, script, block["output"] or "")


def differences(block: Block, code: int, output: str) -> Iterator[str]:
    verdicts = VERDICT.findall(block.output)[-1:]
    expected = EXIT_CODES[verdicts[0]] if verdicts else 0
    if code != expected:
        yield f"the exit code is {code}, not {expected}"
    if verdicts and VERDICT.findall(output)[-1:] != verdicts:
        yield f"the verdict is not {verdicts[0]}"
    for cause in CAUSE.findall(block.output):
        if cause not in output:
            yield f'"{cause}" is not printed'


def wrong_commands(page: Path, environment: dict[str, str]) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as work:
        for name in COPIED:
            shutil.copytree(CHECKOUT / name, Path(work, name))
        last_folder = Path(work, "last-folder")
        last_folder.write_text(work)
        remember = shlex.quote(f"pwd > {shlex.quote(str(last_folder))}")
        for block in blocks(page):
            done = subprocess.run(
                ["bash", "-ec", f"trap {remember} EXIT\n{block.script}"],
                cwd=last_folder.read_text().strip(),
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                timeout=MOST_SECONDS,
                check=False,
            )
            print(f"{block.place}: exit code {done.returncode}", flush=True)
            if found := list(differences(block, done.returncode, done.stdout)):
                yield f"{block.place}: {'; '.join(found)}\n{done.stdout}"


def environment_with(programs: dict[str, str], folder: Path) -> dict[str, str]:
    """An environment that finds each program under its name."""
    for name, program in programs.items():
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.quote(program)} "$@"\n')
        (folder / name).chmod(0o755)
    return {**os.environ, "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def main() -> None:
    command = shutil.which(os.environ.get("QCDEVOL", ""))
    if not command:
        raise SystemExit("manual: set QCDEVOL to the built command")
    programs = {"qcdevol": os.path.abspath(command), "python3": sys.executable}
    guides = sorted(CHECKOUT.glob("docs/guides/*.md"))
    pages = [Path(name).resolve() for name in sys.argv[1:]] or [README, *guides]

    faults: list[str] = []
    for page in README, *sorted(CHECKOUT.glob("docs/**/*.md")):
        faults += broken_links(page)
    with tempfile.TemporaryDirectory() as folder:
        environment = environment_with(programs, Path(folder))
        for page in pages:
            faults += wrong_commands(page, environment)
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
