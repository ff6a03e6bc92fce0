"""Ends a forked child as the interpreter would, in all that a script can notice.

The interpreter's own way also takes apart each module that the child inherited, which costs more
than the whole run of a small program.
"""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys


def end(status: int, inherited: set[str]) -> None:
    """The steps and their order are those of CPython's `Py_FinalizeEx`."""
    if "threading" in sys.modules:
        # This waits for the threads that the script started.
        sys.modules["threading"]._shutdown()
    atexit._run_exitfuncs()
    flush(sys.stdout)
    flush(sys.stderr)

    # Besides freeing garbage, this puts a text file ahead of its buffer in the collector's list.
    # The next collection closes them in that order, and so loses nothing.
    gc.collect()
    sys.last_value = None
    sys.stdout = sys.__stdout__
    sys.stderr = sys.__stderr__
    # Freeing the script's modules calls its `__del__` methods, and closes the files that it left open.
    for name in list(sys.modules):
        if name == "__main__" or name not in inherited:
            del sys.modules[name]
    gc.collect()

    # An inherited module may still hold on to a file.
    for thing in [*gc.get_objects(), sys.stdout, sys.stderr]:
        if isinstance(thing, (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)):
            flush(thing)
    os._exit(status)


def flush(file: object) -> None:
    try:
        file.flush()  # type: ignore[attr-defined]
    except (AttributeError, OSError, ValueError):
        pass  # The script has closed it, or has put something else in its place.
