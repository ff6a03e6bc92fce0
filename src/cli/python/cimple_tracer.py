"""Runs a student's script once, and writes what it did as JSON.

    python cimple_tracer.py SCRIPT RESULT SECONDS ARGUMENT...

It notes the lines that ran, the latest returns, the calls that were open when the script ended or
hung, and each text that the script passed to a call, returned or added to a string. A quad or an instruction is
such a text well before it reaches a file. A stack is a list of indices into `places`, the innermost first.

A script has hung once it has run too many lines, or has used SECONDS of CPU time.
"""

from __future__ import annotations

import ast
import builtins
import collections
import importlib.machinery
import importlib.util
import json
import marshal
import os
import sys
import sysconfig
import time
from types import CodeType, FrameType, TracebackType
from typing import Callable

import cimple_script

# The programs that are traced are tiny, so a run of more lines than this is in an endless loop.
MOST_STEPS = 400_000
STEPS_BETWEEN_CHECKS = 50
MOST_TEXTS = 30_000
DEEPEST = 60
NOTE = "_cimple_note"
LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib"))


def is_students(path: str) -> bool:
    is_library = path.startswith(LIBRARIES) or "site-packages" in path or "dist-packages" in path
    return not (is_library or path.startswith(("<", cimple_script.FOLDER)))


class NoteArguments(ast.NodeTransformer):
    """Turns `f(a, b)` into `f(*note(a, b))`, and `s += a` into `s += note(a)[0]`. A `return` is like `+=`."""

    def visit_Call(self, node: ast.Call) -> ast.Call:
        self.generic_visit(node)
        if node.args:
            node.args = [ast.copy_location(ast.Starred(self.noted(node.args, node), ast.Load()), node)]
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AugAssign:
        self.generic_visit(node)
        node.value = self.noted_alone(node.value)
        return node

    def visit_Return(self, node: ast.Return) -> ast.Return:
        self.generic_visit(node)
        if isinstance(node.value, (ast.BinOp, ast.JoinedStr)):
            node.value = self.noted_alone(node.value)
        return node

    def noted_alone(self, value: ast.expr) -> ast.expr:
        first = ast.parse("x[0]", mode="eval").body
        assert isinstance(first, ast.Subscript)
        for part in ast.walk(first):
            ast.copy_location(part, value)
        first.value = self.noted([value], value)
        return first

    def noted(self, values: list[ast.expr], place: ast.AST) -> ast.expr:
        return ast.copy_location(ast.Call(ast.Name(NOTE, ast.Load()), values, []), place)


def compile_with_notes(source: bytes, path: str) -> CodeType:
    """Each file is compiled once, and kept in our folder."""
    saved = os.path.join(cimple_script.FOLDER, importlib.util.source_hash(source + os.fsencode(path)).hex())
    if os.path.exists(saved):
        with open(saved, "rb") as file:
            kept: CodeType = marshal.loads(file.read())
        return kept
    tree: ast.Module = ast.fix_missing_locations(NoteArguments().visit(ast.parse(source, path)))
    code = compile(tree, path, "exec", dont_inherit=True)
    # Another process may be reading, so the file must appear whole.
    with open(f"{saved}.{os.getpid()}", "wb") as output:
        marshal.dump(code, output)
    os.replace(output.name, saved)
    return code


def as_text(value: object, depth: int) -> str:
    if isinstance(value, (list, tuple)) and depth < 2 and len(value) < 8:
        return " ".join(as_text(item, depth + 1) for item in value)
    return str(value) if type(value) in (str, int) else ""


class Tracer:
    def __init__(self, result: str, seconds: float) -> None:
        self.result = result
        self.seconds = seconds
        self.places: dict[tuple[str, int, str], int] = {}
        self.texts: list[tuple[str, list[int]]] = []
        self.ending: list[int] = []
        # The place and the depth of each of the latest returns.
        self.returns: collections.deque[tuple[int, int]] = collections.deque(maxlen=500)
        # The functions that have returned a value, and where one of them last returned `None` instead.
        self.functions_with_values: set[CodeType] = set()
        self.last_none: int | None = None
        # While an exception passes through them, calls seem to return `None`.
        self.is_unwinding = False
        self.depth = 0
        self.steps = 0
        # How many lines had run when the script opened the program.
        self.steps_before_reading: int | None = None
        # The frames that were open halfway to a hang.
        self.halfway: list[FrameType] = []

    def place(self, frame: FrameType, line: int) -> int:
        return self.places.setdefault((frame.f_code.co_filename, line, frame.f_code.co_name), len(self.places))

    def stack(self, frames: list[FrameType]) -> list[int]:
        return [self.place(frame, frame.f_lineno or 1) for frame in frames]

    def open_frames(self, frame: FrameType | None) -> list[FrameType]:
        frames: list[FrameType] = []
        while frame is not None and len(frames) < DEEPEST:
            if frame.f_trace is not None:
                frames.append(frame)
            frame = frame.f_back
        return frames

    def note(self, *values: object) -> tuple[object, ...]:
        if len(self.texts) < MOST_TEXTS:
            text = as_text(values, 0).strip()
            if 3 < len(text) < 400:
                self.texts.append((text, self.stack(self.open_frames(sys._getframe(1)))))
        return values

    def on_call(self, frame: FrameType, event: str, argument: object) -> Callable[..., object] | None:
        if not is_students(frame.f_code.co_filename):
            return None
        self.depth += 1
        return self.on_line

    def on_line(self, frame: FrameType, event: str, argument: object) -> Callable[..., object]:
        if event == "return":
            self.note_return(frame, argument)
        elif event == "exception":
            self.is_unwinding = True
        elif event == "line":
            self.is_unwinding = False
            self.place(frame, frame.f_lineno)
            self.steps += 1
            if self.steps % STEPS_BETWEEN_CHECKS == 0:
                self.check_for_hang(frame)
        return self.on_line

    def note_return(self, frame: FrameType, value: object) -> None:
        place = self.place(frame, frame.f_lineno)
        self.returns.append((place, self.depth))
        self.depth -= 1
        if value is not None:
            self.functions_with_values.add(frame.f_code)
        elif frame.f_code in self.functions_with_values and not self.is_unwinding:
            self.last_none = place

    def check_for_hang(self, frame: FrameType) -> None:
        share_used = max(self.steps / MOST_STEPS, time.process_time() / self.seconds)
        if share_used >= 0.5 and not self.halfway:
            self.halfway = self.open_frames(frame)
        elif share_used >= 1:
            # The loop is in the innermost call that has not returned in all that time.
            self.ending = self.stack([one for one in self.open_frames(frame) if one in self.halfway])
            self.save()
            os._exit(1)

    def watch_for(self, paths: list[str]) -> None:
        def on_event(event: str, arguments: tuple[object, ...]) -> None:
            if event == "open" and str(arguments[0]) in paths and self.steps_before_reading is None:
                self.steps_before_reading = self.steps

        sys.addaudithook(on_event)

    def note_ending(self, error: BaseException) -> None:
        """A handler may catch the telling exception, and exit in its turn."""
        while error.__context__ is not None:
            error = error.__context__
        step: TracebackType | None = error.__traceback__
        while step is not None:
            if is_students(step.tb_frame.f_code.co_filename):
                self.ending.insert(0, self.place(step.tb_frame, step.tb_lineno))
            step = step.tb_next

    def save(self) -> None:
        sources = {}
        for path in {path for path, _, _ in self.places if os.path.isfile(path)}:
            with open(path, "rb") as file:
                sources[path] = importlib.util.decode_source(file.read())
        trace = {
            "places": list(self.places),
            "texts": self.texts,
            "ending": self.ending,
            "returns": list(self.returns),
            "last_none": self.last_none,
            "sources": sources,
            "steps_on_program": self.steps - (self.steps_before_reading or self.steps),
        }
        with open(self.result, "wb") as output:
            output.write(json.dumps(trace, ensure_ascii=False).encode(errors="replace"))


def main(path: str, result: str, seconds: float, arguments: list[str]) -> None:
    tracer = Tracer(result, seconds)
    setattr(builtins, NOTE, tracer.note)
    with open(path, "rb") as file:
        script = cimple_script.Script(path, compile_with_notes(file.read(), path), "")
    cimple_script.import_from_beside(script)
    loader = importlib.machinery.SourceFileLoader
    plain_code = loader.get_code

    def get_code(self: importlib.machinery.SourceFileLoader, name: str) -> CodeType | None:
        if is_students(self.path):
            return compile_with_notes(self.get_data(self.path), self.path)
        return plain_code(self, name)

    # The student's other modules get notes too.
    loader.get_code = get_code  # type: ignore[method-assign, assignment]

    module = cimple_script.main_module(script, arguments)
    tracer.watch_for(arguments)
    sys.settrace(tracer.on_call)  # type: ignore[arg-type]
    try:
        exec(script.code, vars(module))
    except BaseException as error:
        sys.settrace(None)
        tracer.note_ending(error)
    sys.settrace(None)
    tracer.save()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]), sys.argv[4:])
