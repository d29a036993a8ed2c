"""The command line. It handles arguments, and imports the rest only when a command needs it."""

import gc
import os
import signal
import sys
import warnings
from types import FrameType

from bayes_barents.cli.commands import app
from bayes_barents.runtime.files import remove_partial_files


def main() -> None:
    os.environ.setdefault("MPLBACKEND", "agg")
    # PyTensor's C compiler is never used, and need not be looked for.
    os.environ.setdefault("PYTENSOR_FLAGS", "cxx=")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    # Imports and graph rewriting make millions of lasting objects, which the default rescans.
    gc.set_threshold(200_000, 20, 100)
    # What libraries deprecate in each other is nothing that a user can act on.
    warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")
    signal.signal(signal.SIGINT, _stop)
    try:
        app(prog_name="bayes-barents")
    finally:
        gc.freeze()  # Python would take seconds to free, one by one, what ends with the process


def _stop(signal_number: int, frame: FrameType | None) -> None:
    """Leave at once. KeyboardInterrupt would wait for the compiler, or be lost in a callback."""
    remove_partial_files()
    show_cursor = "\x1b[?25h" if os.isatty(2) else ""
    os.write(
        2, f"{show_cursor}\nInterrupted. Results that were already saved are whole.\n".encode()
    )
    os._exit(130)
