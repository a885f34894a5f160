"""This checkout's command and the first release's, for benchmarks that run both.

QCDEVOL and QCDEVOL_BASELINE name the two programs. What is not named is built.
"""

import os
import resource
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BASELINE = "cf90231"


def build(source: Path) -> Path:
    command = ["cargo", "build", "--quiet", "--locked", "--release", "-p", "qcdevol"]
    subprocess.run([*command, "--target-dir", "target"], check=True, cwd=source)
    return source / "target/release/qcdevol"


def program() -> Path:
    return Path(os.environ.get("QCDEVOL") or build(ROOT))


def baseline() -> Path | None:
    """None in a checkout that lacks the history."""
    if named := os.environ.get("QCDEVOL_BASELINE"):
        return Path(named)
    source = ROOT / "target" / BASELINE
    if not (source / "Cargo.toml").exists():
        command = ["git", "archive", BASELINE]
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
