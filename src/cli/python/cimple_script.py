"""Compiles a student's script once, and runs it as `python SCRIPT ARGUMENT...` would.

    python cimple_script.py SCRIPT ARGUMENT...

runs it once. That is for systems with no `fork`; the others use cimple_server.py. These files are
copied to a temporary folder, which also holds what is compiled. They import little, since a module
that is loaded here would hide a student's module of the same name.
"""

from __future__ import annotations

import builtins
import io
import marshal
import os
import sys
from types import CodeType, ModuleType

FOLDER = os.path.dirname(__file__)


class Script:
    def __init__(self, path: str, code: CodeType, warnings: str) -> None:
        self.path = path
        self.code = code
        # What Python said as it compiled the script. It would say so again in every run.
        self.warnings = warnings


def load(path: str) -> Script:
    """Takes the compiled script from our folder, or else compiles it and leaves it there."""
    saved = os.path.join(FOLDER, "script.compiled")
    if os.path.exists(saved):
        with open(saved, "rb") as file:
            code, warnings = marshal.loads(file.read())
        return Script(path, code, warnings)

    script = compile_script(path)
    # Another process may be reading, so the file must appear whole.
    draft = f"{saved}.{os.getpid()}"
    with open(draft, "wb") as output:
        marshal.dump((script.code, script.warnings), output)
    try:
        os.replace(draft, saved)
    except PermissionError:
        pass  # Windows says so if another process has saved it already, and it is being read.
    return script


def compile_script(path: str) -> Script:
    with open(path, "rb") as file:
        source = file.read()
    stderr = sys.stderr
    sys.stderr = said = io.StringIO()
    try:
        code = compile(source, path, "exec", dont_inherit=True)
    finally:
        sys.stderr = stderr
    return Script(path, code, said.getvalue())


def import_from_beside(script: Script) -> None:
    """Python has put our folder first in the search path, where the script's folder belongs."""
    if os.path.realpath(sys.path[0]) == os.path.realpath(FOLDER):
        sys.path[0] = os.path.dirname(os.path.realpath(script.path))


def main_module(script: Script, arguments: list[str]) -> ModuleType:
    sys.argv = [script.path, *arguments]
    main = ModuleType("__main__")
    vars(main).update(__file__=script.path, __builtins__=builtins, __cached__=None, __annotations__={})
    sys.modules["__main__"] = main
    return main


def run(script: Script, arguments: list[str]) -> int:
    """Runs the script as the main module, and returns its exit status. What Python does on its
    way out, such as calling the `atexit` functions, is still to be done."""
    main = main_module(script, arguments)
    if sys.version_info >= (3, 8):
        # The script's other modules are compiled once too, into our folder.
        sys.pycache_prefix = os.path.join(FOLDER, "modules")
        sys.dont_write_bytecode = False
    sys.setrecursionlimit(sys.getrecursionlimit() + calls_in_progress())
    sys.stderr.write(script.warnings)

    try:
        exec(script.code, vars(main))
        return 0
    except SystemExit as request:
        return exit_status(request.code)
    except BaseException as error:
        uncaught = error
    # The traceback starts in this function, which the student should not see.
    if uncaught.__traceback__ is not None:
        uncaught.__traceback__ = uncaught.__traceback__.tb_next
    # As in Python, this keeps the frames and their open files alive until the `atexit` functions have run.
    sys.last_value = uncaught
    sys.excepthook(type(uncaught), uncaught, uncaught.__traceback__)
    return 1


def exit_status(code: object) -> int:
    """What Python makes of the argument of `sys.exit`."""
    if code is None:
        return 0
    if isinstance(code, int):
        return code
    print(code, file=sys.stderr)
    return 1


def calls_in_progress() -> int:
    """How much of the recursion limit is used up when `run` starts the script."""
    count = 0
    frame = sys._getframe().f_back
    while frame is not None:
        count += 1
        frame = frame.f_back
    # Before Python 3.12, the call of `exec` counts too.
    return count + 1 if sys.version_info < (3, 12) else count


if __name__ == "__main__":
    the_script = load(sys.argv[1])
    import_from_beside(the_script)
    sys.exit(run(the_script, sys.argv[2:]))
