"""Finds the files, and divides them among Spark's tasks."""

import fnmatch
import glob
import os
import stat
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pyspark.sql.datasource import InputPartition

from dfdl._errors import SystemFailure

# Starting the command costs about as much as parsing this much.
_START_COST_BYTES = 4 << 20


@dataclass(frozen=True)
class File:
    """A file as it was when the query was planned."""

    path: str
    size_bytes: int
    modified_nanoseconds: int

    @classmethod
    def at(cls, path: str) -> "File":
        try:
            status = os.stat(path)
        except OSError as error:
            raise SystemFailure(f"cannot read {path}: {error.strerror}") from None
        if not stat.S_ISREG(status.st_mode):
            raise SystemFailure(f"{path} is not a regular file")
        return cls(path, status.st_size, status.st_mtime_ns)

    def check_unchanged(self) -> None:
        """The parts of another file, or a second try at it, would repeat or lose rows."""
        if File.at(self.path) != self:
            raise SystemFailure(f"{self.path} has changed since the query was planned")


@dataclass(frozen=True)
class Piece:
    """A whole file, or the part of it that a token from `dfdl split` names."""

    file: File
    token: str | None = None


@dataclass
class Partition(InputPartition):
    """What one task reads."""

    value: list[Piece]


def find_files(paths: Iterable[str], name_pattern: str) -> list[File]:
    """The files that are at these paths, match them as patterns, or are in folders that do."""
    found: list[str] = []
    for path in paths:
        if os.path.exists(path):
            found += _walk(path)
            continue
        matches = sorted(filter(_is_visible, glob.glob(path)))
        if not matches:
            raise SystemFailure(f"there is no file or folder at {path}")
        found += [file for match in matches for file in _walk(match)]
    wanted = (path for path in found if fnmatch.fnmatchcase(os.path.basename(path), name_pattern))
    return [File.at(path) for path in dict.fromkeys(wanted)]


def pack(pieces: Iterable[Piece], part_bytes: int) -> list[Partition]:
    """Gives each part of a large file a task, and lets small files share one. Order is kept."""
    partitions: list[Partition] = []
    room_bytes = 0
    for piece in pieces:
        cost_bytes = piece.file.size_bytes + _START_COST_BYTES
        if cost_bytes > room_bytes:
            partitions.append(Partition([]))
            room_bytes = part_bytes
        partitions[-1].value.append(piece)
        room_bytes -= cost_bytes
    # For no partitions, Spark would make up one of another type.
    return partitions or [Partition([])]


def _walk(path: str) -> Iterator[str]:
    if not os.path.isdir(path):
        yield path
        return
    for name in sorted(filter(_is_visible, os.listdir(path))):
        yield from _walk(os.path.join(path, name))


def _is_visible(path: str) -> bool:
    """Spark's own sources skip the same names, such as `_SUCCESS`."""
    return not os.path.basename(path).startswith((".", "_"))
