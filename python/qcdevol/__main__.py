"""The `qcdevol` command, which is also `python -m qcdevol`."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command on `sys.argv`, and gives its exit code."""
    # Python's handler would only note a Ctrl-C, for when the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["qcdevol", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
