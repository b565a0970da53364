"""The command line. A command imports what it needs when it runs, so that --help answers at once."""

import os
import signal
import sys

from pipelines import for_one_run
from pipelines.cli.commands import app
from ratebureau.findings import FilingError


def main() -> None:
    """Runs the command line, and turns an error into a message with no traceback."""
    for_one_run()
    # Stopping a run then cleans up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # Windows would give a file or a pipe its old code page, which lacks − and most names.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        app(prog_name="ratebureau")
    except FilingError as error:
        from pipelines.cli.terminal import printable

        sys.exit("\n".join(printable(f"Error: {found}") for found in error.findings))
    except OSError as error:
        sys.exit(f"Error: {error.filename or 'A file'} can't be used: {error.strerror or error}.")
    except Exception as error:
        if "--verbose" in sys.argv or os.environ.get("RATEBUREAU_TRACEBACK"):
            raise
        sys.exit(f"Error: ratebureau met a fault of its own: {error}\nSet RATEBUREAU_TRACEBACK=1 to see where.")
