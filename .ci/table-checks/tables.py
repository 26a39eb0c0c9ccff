"""Compares the tables of a schema with its XML infoset.

The whole document is first written as one row, which is compared with the XML. Every other table is
then predicted from that row, by the rules in docs/tables.md.
"""

import json
import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pyarrow as pa
import pyarrow.parquet as pq
from values import (
    Bare,
    Row,
    compare_with_xml,
    from_json,
    from_table,
    from_text,
    local_name,
    require,
    require_same,
)

# The names from an element down to a descendant.
Way = tuple[str, ...]
CSV_CELL = re.compile(r'(?:"((?:[^"]|"")*)"|([^",\r\n]*))([,\n])')


def dfdl(*words: str | Path, code: int = 0) -> subprocess.CompletedProcess[bytes]:
    command = [os.environ["DFDL"], *map(str, words)]
    done = subprocess.run(command, capture_output=True, timeout=1800, check=False)
    complaint = f"{' '.join(command)} exits with {done.returncode}\n{done.stderr.decode()}"
    require(done.returncode == code, complaint)
    return done


@dataclass
class Input:
    """A saved parser, and a file for it."""

    parser: Path
    data: Path

    def parse(self, *flags: str) -> bytes:
        return dfdl("parse", "-P", self.parser, self.data, *flags).stdout

    def refusal(self, code: int, *flags: str) -> str:
        return dfdl("parse", "-P", self.parser, self.data, *flags, code=code).stderr.decode()

    def table(self, form: str, *flags: str) -> pa.Table:
        written = pa.BufferReader(self.parse("-I", form, *flags))
        if form == "parquet":
            return pq.ParquetFile(written).read()
        if form == "arrow":
            return pa.ipc.open_file(written).read_all()
        return pa.ipc.open_stream(written).read_all()


def item_kind(kind: pa.DataType) -> pa.DataType:
    item: pa.DataType = kind.value_type if isinstance(kind, pa.ListType) else kind
    return item


def children(kind: pa.DataType) -> dict[str, pa.DataType]:
    kind = item_kind(kind)
    return {field.name: field.type for field in kind} if isinstance(kind, pa.StructType) else {}


def descendants(
    kind: pa.DataType, way: Way = (), enters_lists: bool = True
) -> Iterator[tuple[Way, pa.DataType]]:
    for name, child in children(kind).items():
        yield (*way, name), child
        if enters_lists or not pa.types.is_list(child):
            yield from descendants(child, (*way, name), enters_lists)


def at(value: Any, way: Way) -> Any:
    for name in way:
        value = None if value is None else value[name]
    return value


def occurrences(value: Any, way: Way, around: tuple[Any, ...] = ()) -> Iterator[tuple[Any, ...]]:
    """Gives each occurrence of an element, last after the elements that it is in."""
    if not way:
        yield (*around, value)
    elif (child := at(value, way[:1])) is not None:
        for item in child if isinstance(child, list) else [child]:
            yield from occurrences(item, way[1:], (*around, value))


def keepable(kind: pa.DataType, rows: Way) -> Iterator[tuple[int, Way]]:
    """Gives the last simple element before the rows at each depth, with the way from there."""
    for depth, step in enumerate(rows):
        earlier: list[Way] = []
        for way, own in descendants(kind, enters_lists=False):
            if way[0] == step:
                break
            # A boolean may stand for an empty complex type.
            if not pa.types.is_nested(own) and not pa.types.is_boolean(own):
                earlier.append(way)
        yield from ((depth, way) for way in earlier[-1:])
        kind = children(kind)[step]


def selected(value: Any, way: Way) -> Any:
    if value is None or not way:
        return value
    if isinstance(value, list):
        return [selected(item, way) for item in value]
    return {way[0]: selected(value[way[0]], way[1:])}


def read_csv(text: str) -> list[list[str | None]]:
    """Unlike the csv module, it tells a null from an empty string."""
    lines: list[list[str | None]] = [[]]
    end = 0
    for cell in CSV_CELL.finditer(text):
        require(cell.start() == end, f"the CSV is malformed at {text[end : end + 40]!r}")
        end = cell.end()
        lines[-1].append((cell[2] or None) if cell[1] is None else cell[1].replace('""', '"'))
        if cell[3] == "\n":
            lines.append([])
    require(end == len(text) and not lines.pop(), "the CSV ends inside a line")
    return lines


def check_csv(source: Input, flags: Sequence[str], kind: pa.DataType, rows: list[Row]) -> None:
    leaves = [(way, own) for way, own in descendants(kind) if not pa.types.is_struct(own)]
    if any(pa.types.is_list(own) for _, own in leaves):
        refusal = source.refusal(2, "-I", "csv", *flags)
        require("CSV cannot hold the list" in refusal, refusal)
        return
    place = f"{source.data.name} -I csv {' '.join(flags)}"
    names, *lines = read_csv(source.parse("-I", "csv", *flags).decode())
    require_same(names, [".".join(way) for way, _ in leaves], place)
    got = [
        [
            None if cell is None else from_text(cell, own)
            for cell, (_, own) in zip(line, leaves, strict=True)
        ]
        for line in lines
    ]
    require_same(got, [[at(row, way) for way, _ in leaves] for row in rows], place)


def check_table(source: Input, flags: Sequence[str], rows: list[Row], every_form: bool) -> None:
    place = f"{source.data.name} {' '.join(flags)}"
    table = source.table("parquet", *flags)
    require_same(from_table(table), rows, f"{place} -I parquet")
    if not every_form:
        return
    for form in ("arrow", "arrow-stream"):
        require_same(from_table(source.table(form, *flags)), rows, f"{place} -I {form}")
    kind = pa.struct(list(table.schema))
    lines = source.parse("-I", "jsonl", *flags).splitlines()
    objects = [json.loads(line, parse_int=Bare, parse_float=Bare) for line in lines]
    require_same([from_json(it, kind) for it in objects], rows, f"{place} -I jsonl")
    check_csv(source, flags, kind, rows)


class Document:
    """An input's infoset as one row, which agrees with its XML."""

    def __init__(self, source: Input) -> None:
        root = ElementTree.fromstring(source.parse())
        self.source = source
        self.name = local_name(root)
        table = source.table("parquet", "--rows", f"/{self.name}")
        self.kind = pa.struct(list(table.schema))
        (self.value,) = from_table(table)
        self.value_count = compare_with_xml(self.value, self.kind, root, source.data.name)
        require(self.value_count > 0, f"{source.data} has no values")

    def path(self, way: Way) -> str:
        return "/".join(("", self.name, *way))

    def arrays(self) -> list[Way]:
        """Those that have items, and the first that has none."""
        ways = [way for way, kind in descendants(self.kind) if pa.types.is_list(kind)]
        empty = [way for way in ways if not any(occurrences(self.value, way))]
        return [way for way in ways if way not in empty[1:]]

    def row_kind(self, rows: Way) -> pa.DataType:
        return item_kind(dict(descendants(self.kind))[rows])

    def rows(self, rows: Way) -> list[Row]:
        names = list(children(self.row_kind(rows)))
        items = [found[-1] for found in occurrences(self.value, rows)]
        if not names:
            return [{rows[-1]: item} for item in items]
        return [{name: at(item, (name,)) for name in names} for item in items]

    def check_evident(self, path: str | None) -> None:
        if path is None:
            refusal = self.source.refusal(2, "-I", "parquet")
            require("several arrays could give the rows" in refusal, refusal)
        else:
            check_table(self.source, [], self.rows(tuple(path.split("/")[2:])), every_form=False)

    def check_array(self, way: Way, every_form: bool) -> None:
        """Checks its table, and then one with headers and with two columns in reverse order."""
        flags, rows, kind = ["--rows", self.path(way)], self.rows(way), self.row_kind(way)
        check_table(self.source, flags, rows, every_form)

        names = list(children(kind)) or [way[-1]]
        if len(names) > 1:
            last, _ = list(descendants(kind))[-1]
            flags += ["--columns", f"{'/'.join(last)},{names[0]}"]
            rows = [selected(row, last) | selected(row, (names[0],)) for row in rows]
            names = [last[0], names[0]]
        headers: list[Row] = [{} for _ in rows]
        for depth, own in keepable(self.kind, way):
            whole = (self.name, *way[:depth], *own)
            name = "_".join(whole[-2:]) if whole[-1] in names else whole[-1]
            if name in names:
                continue
            names.append(name)
            flags += ["--keep", self.path(whole[1:])]
            for header, found in zip(headers, occurrences(self.value, way), strict=True):
                header[name] = at(found[depth], own)
        rows = [header | row for header, row in zip(headers, rows, strict=True)]
        check_table(self.source, flags, rows, every_form)
