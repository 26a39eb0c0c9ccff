"""Runs the `dfdl` command, and turns what it says into exceptions and warnings."""

import contextlib
import functools
import io
import json
import os
import re
import shutil
import signal
import subprocess
import threading
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import IO

import pyarrow as pa

from dfdl._errors import (
    DataError,
    Error,
    LimitError,
    SchemaError,
    SchemaWarning,
    SystemFailure,
    UsageError,
    ValidationError,
)

_ERRORS_BY_KIND: dict[str, type[Error]] = {
    "schema": SchemaError,
    "data": DataError,
    "validation": ValidationError,
    "limit": LimitError,
    "io": SystemFailure,
    "usage": UsageError,
}
_ERRORS_BY_EXIT_CODE: dict[int, type[Error]] = {
    2: UsageError,
    3: SchemaError,
    4: DataError,
    5: ValidationError,
}
_EXIT_CODE_WITH_REJECTS = 7

# Bad data can draw a line for every row, so only this many of each sort are kept.
_MAX_LINES = 50

_GRACE_SECONDS = 1


@dataclass(frozen=True)
class Command:
    """A run of the command, which can be made any number of times."""

    verb: str
    arguments: Sequence[str]
    stdin: bytes | memoryview | None = None

    def run(self) -> bytes:
        """Returns all of the output, and issues the warnings."""
        with self._start() as child:
            output = child.stdout.read()
            child.wait()
        for lines in child.log.warnings:
            warnings.warn("\n".join(lines), SchemaWarning, stacklevel=3)
        return output

    def batches(self) -> Generator[pa.RecordBatch, None, None]:
        """Reads the output as an Arrow stream. The child lives only while this is iterated."""
        with self._start() as child:
            try:
                yield from pa.ipc.open_stream(child.stdout)
            except (pa.ArrowInvalid, OSError) as error:
                # A stream that breaks off is only a symptom, if the command failed.
                child.wait()
                raise SystemFailure(f"cannot read the output of dfdl: {error}") from error
            # A stream that stops between two batches looks complete.
            child.wait()

    @contextlib.contextmanager
    def _start(self) -> Iterator["_Child"]:
        child = _Child(self)
        try:
            yield child
        finally:
            child.stop()


def read_schema(stream: bytes) -> pa.Schema:
    """The schema at the head of an Arrow stream."""
    return pa.ipc.open_stream(stream).schema


class _Child:
    """The running command, with a thread for each pipe that could otherwise fill and block it."""

    def __init__(self, command: Command) -> None:
        executable = find_executable()
        try:
            self._process = subprocess.Popen(
                [executable, command.verb, "--error-format=json", *command.arguments],
                stdin=subprocess.DEVNULL if command.stdin is None else subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                # The command has children of its own, which must end with it.
                process_group=0,
            )
        except OSError as error:
            raise SystemFailure(f"cannot run {executable}: {error.strerror}") from error
        assert isinstance(self._process.stdout, io.BufferedReader)
        self.stdout: io.BufferedReader = self._process.stdout
        self.log = _Log()
        self._parent_id = os.getpid()
        self._logger = threading.Thread(
            target=self.log.read, args=[self._process.stderr], daemon=True
        )
        self._logger.start()
        if command.stdin is not None:
            arguments = [self._process.stdin, command.stdin]
            threading.Thread(target=_feed, args=arguments, daemon=True).start()

    def wait(self) -> None:
        """Waits for the command to end, and raises its error if it failed."""
        self.stdout.close()
        code = self._process.wait()
        if code < 0:
            self._kill_group()
        self._logger.join()
        # The code for rejects hides that for invalid values, which are not set aside.
        if code not in (0, _EXIT_CODE_WITH_REJECTS) or self.log.has_errors:
            raise self.log.explain(code) from None

    def stop(self) -> None:
        """Ends the command if it still runs. A forked copy of this process leaves it alone."""
        self.stdout.close()
        if self._process.returncode is not None or os.getpid() != self._parent_id:
            return
        try:
            # It ends by itself at its next write, and then removes its temporary files.
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_SECONDS)
        finally:
            if self._process.returncode != 0:
                self._kill_group()
            self._process.wait()

    def _kill_group(self) -> None:
        # macOS refuses to signal a group whose members have all ended.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)


def _feed(pipe: IO[bytes], content: bytes | memoryview) -> None:
    # The command stops reading at an error, which it reports itself.
    with contextlib.suppress(BrokenPipeError), pipe:
        pipe.write(content)


class _Log:
    """What the command writes to standard error."""

    def __init__(self) -> None:
        self.warnings: list[list[str]] = []
        self._warning: list[str] | None = None
        self._errors: list[Error] = []
        self._last_error: Error | None = None
        self._other_lines: deque[str] = deque(maxlen=_MAX_LINES)

    @property
    def has_errors(self) -> bool:
        return self._last_error is not None

    def read(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self._add(line.decode(errors="replace").rstrip())

    def _add(self, line: str) -> None:
        try:
            report = json.loads(line)
        except ValueError:
            report = None
        match report:
            case {"level": "error", "kind": str(kind), "message": str(message)}:
                error_type = _ERRORS_BY_KIND.get(kind, Error)
                self._last_error = error_type(message, report.get("path"), report.get("offset"))
                if len(self._errors) < _MAX_LINES:
                    self._errors.append(self._last_error)
            case _:
                self._add_text(line)

    def _add_text(self, line: str) -> None:
        """A warning is text, which goes on in lines that are indented or have a number."""
        if start := re.match(r"warning(: )?", line):
            self._warning = [line[start.end() :]]
            if len(self.warnings) < _MAX_LINES:
                self.warnings.append(self._warning)
        elif self._warning is not None and re.match(r" |\d+ +\|", line):
            self._warning.append(line)
        else:
            self._warning = None
            self._other_lines.append(line)

    def explain(self, code: int) -> Error:
        """The exception for a run that ended with this exit code."""
        if code < 0 or self._last_error is None:
            ending = f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
            message = "\n".join(self._other_lines).strip().removeprefix("error: ")
            if code not in _ERRORS_BY_EXIT_CODE or not message:
                message = f"dfdl {ending}\n{message}".strip()
            return _ERRORS_BY_EXIT_CODE.get(code, SystemFailure)(message)
        # The run goes on after invalid values, so an error that stopped it is of the last kind.
        alike = [error for error in self._errors if type(error) is type(self._last_error)]
        first, *others = alike or [self._last_error]
        for other in others:
            first.add_note(str(other))
        return first


def find_executable() -> str:
    """The command that `DFDL_COMMAND` names, or else the one that came with this package."""
    executable = os.environ.get("DFDL_COMMAND") or _find_installed() or shutil.which("dfdl")
    if executable is None:
        raise SystemFailure("cannot find the dfdl command; set DFDL_COMMAND to its path")
    return executable


@functools.cache
def _find_installed() -> str | None:
    """Does not use `PATH`, which lacks the folder of an environment that was not activated."""
    # `pip install --target` puts it beside the package, and records another place.
    candidates = [Path(__file__).parent.parent / "bin" / "dfdl"]
    with contextlib.suppress(metadata.PackageNotFoundError):
        files = metadata.files("dfdl") or []
        candidates += [Path(file.locate()) for file in files if file.name == "dfdl"]
    return next((os.path.realpath(path) for path in candidates if path.is_file()), None)
