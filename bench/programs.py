"""This checkout's command and the releases', for benchmarks that run them side by side.

QCDEVOL names this checkout's program, QCDEVOL_BASELINE the first release's, and
QCDEVOL_LAST_RELEASE the last one's. What is not named is built.
"""

import os
import resource
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BASELINE, LAST_RELEASE = "cf90231", "22ade3a"
VARIABLES = {BASELINE: "QCDEVOL_BASELINE", LAST_RELEASE: "QCDEVOL_LAST_RELEASE"}


def build(source: Path) -> Path:
    command = ["cargo", "build", "--quiet", "--locked", "--release", "-p", "qcdevol"]
    subprocess.run([*command, "--target-dir", "target"], check=True, cwd=source)
    return source / "target/release/qcdevol"


def program() -> Path:
    return Path(os.environ.get("QCDEVOL") or build(ROOT))


def baseline(release: str = BASELINE) -> Path | None:
    """None in a checkout that lacks the history."""
    if named := os.environ.get(VARIABLES[release]):
        return Path(named)
    source = ROOT / "target" / release
    if not (source / "Cargo.toml").exists():
        command = ["git", "archive", release]
        archive = subprocess.run(command, check=False, cwd=ROOT, capture_output=True)
        if archive.returncode != 0:
            return None
        source.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], check=True, cwd=source, input=archive.stdout)
    return build(source)


def cpu_time() -> float:
    """The seconds that all finished child processes have used."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
