"""Forks a child to run a student's script for each request, so that Python starts only once.

    python cimple_server.py SCRIPT

server.rs is the other side. Our first line is `ready`, or `no fork`. Then a request on standard
input is a line with a number of bytes, and those bytes: the fields of `Request`, with a zero byte
between each two. Its answer is a line: `exited STATUS`, `killed SIGNAL` or `stopped 0`, and then the
microseconds of CPU time that the child used.
"""

from __future__ import annotations

import gc
import io
import os
import signal
import sys

import cimple_ending
import cimple_script

LIBRARY = os.path.dirname(os.__file__)


class Request:
    def __init__(self, fields: list[str]) -> None:
        self.cpu_seconds = float(fields[0])
        self.folder = fields[1]
        self.input_path = fields[2]
        self.output_path = fields[3]
        self.arguments = fields[4:]


def read_request(requests: io.BufferedReader) -> Request | None:
    size = requests.readline()
    if not size:
        return None
    return Request(os.fsdecode(requests.read(int(size))).split("\0"))


def serve(imports_path: str) -> Request:
    """Answers requests until there are no more. It returns only in a child, with that child's request."""
    # These are copies, so that `sys.stdin` and `sys.stdout` are still unused when a child gets them.
    with open(os.dup(0), "rb") as requests, open(os.dup(1), "wb", buffering=0) as answers:
        answers.write(b"ready\n")
        while True:
            request = read_request(requests)
            if request is None:
                sys.exit(0)
            # A child's garbage collector then skips our objects, and their memory need not be copied.
            gc.freeze()
            child = os.fork()
            if child == 0:
                return request
            answers.write(wait_for(child).encode())
            load_noted_imports(imports_path)


def wait_for(child: int) -> str:
    _, status, usage = os.wait4(child, 0)
    microseconds = round((usage.ru_utime + usage.ru_stime) * 1_000_000)
    if os.WIFEXITED(status):
        return f"exited {os.WEXITSTATUS(status)} {microseconds}\n"
    if os.WTERMSIG(status) == signal.SIGPROF:
        return f"stopped 0 {microseconds}\n"
    return f"killed {os.WTERMSIG(status)} {microseconds}\n"


def enter(request: Request) -> None:
    """Gives a child the folder, the streams and the time limit of its run."""
    os.chdir(request.folder)
    stdin = os.open(request.input_path, os.O_RDONLY)
    output = os.open(request.output_path, os.O_WRONLY)
    os.dup2(stdin, 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    os.close(stdin)
    os.close(output)
    # The system ends the child with SIGPROF when it has used this much CPU time.
    signal.setitimer(signal.ITIMER_PROF, request.cpu_seconds)


def note_imports(inherited: set[str], imports_path: str) -> None:
    """A child lists the standard modules that it had to import. The server then imports them, and
    later children have them for free. A student's own modules must start afresh in each run."""
    names = []
    for name in sorted(set(sys.modules) - inherited):
        path = getattr(sys.modules[name], "__file__", None) or ""
        if path.startswith(LIBRARY + os.sep) and "site-packages" not in path:
            names.append(name)
    if names:
        with open(imports_path, "w") as file:
            file.write(" ".join(names))


def load_noted_imports(imports_path: str) -> None:
    if os.path.exists(imports_path):
        with open(imports_path) as file:
            names = file.read().split()
        os.remove(imports_path)
        for name in names:
            __import__(name)


def main() -> None:
    script = cimple_script.load(sys.argv[1])
    if not hasattr(os, "fork"):
        print("no fork")
        return
    cimple_script.import_from_beside(script)
    imports_path = os.path.join(cimple_script.FOLDER, f"imports.{os.getpid()}")

    request = serve(imports_path)
    enter(request)
    inherited = set(sys.modules)
    status = cimple_script.run(script, request.arguments)
    note_imports(inherited, imports_path)
    cimple_ending.end(status % 256, inherited)


if __name__ == "__main__":
    main()
