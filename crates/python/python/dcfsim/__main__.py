"""The `dcfsim` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Carry out the command line, and return its exit status."""
    # Python's handler would only be run once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["dcfsim", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
