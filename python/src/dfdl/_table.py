"""`read`, and the table that it returns."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Unpack

import pyarrow as pa

from dfdl._command import Command, read_schema
from dfdl._convert import convert_batch, without_decimal256
from dfdl._errors import UsageError
from dfdl._options import (
    Names,
    SchemaOptions,
    StrPath,
    Value,
    flag,
    schema_flags,
    table_flags,
    validate_flags,
)
from dfdl._parser import is_saved_parser, locate


@dataclass(frozen=True)
class Reject:
    """A row that was set aside.

    Attributes:
        row: Its number in its array, from 1.
        offset: Where it starts, in bytes.
        path: The element that was wrong.
        message: What was wrong with it.
        data: Its bytes.
    """

    row: int
    offset: int
    path: str
    message: str
    data: bytes


class Table:
    """The rows that `read` describes. It holds none: each use parses the data from its start.

    pyarrow, Polars and DuckDB take it as it is. They raise an error in the data as an exception of
    their own, with the same text. The methods here raise `dfdl.Error`.
    """

    def __init__(self, command: Command, schema: pa.Schema, rejects: str | None) -> None:
        self._command = command
        self._schema = schema
        self._rejects = rejects

    @property
    def schema(self) -> pa.Schema:
        """The names and types of the columns."""
        return self._schema

    def batches(self) -> Iterator[pa.RecordBatch]:
        """Streams the rows. Parsing starts at the first batch, and stops if this is dropped."""
        with contextlib.closing(self._command.batches()) as batches:
            for batch in batches:
                yield batch if batch.schema == self._schema else convert_batch(batch, self._schema)

    def to_arrow(self) -> pa.Table:
        """Reads all the rows into memory."""
        return pa.Table.from_batches(self.batches(), self._schema)

    def rejects(self) -> Iterator[Reject]:
        """The rows that the last complete use of this table set aside."""
        if self._rejects is None:
            raise UsageError("no rows are set aside unless `rejects` names a file for them")
        return _read_rejects(self._rejects)

    def __arrow_c_schema__(self) -> object:
        return self._schema.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        reader = pa.RecordBatchReader.from_batches(self._schema, self.batches())
        return reader.__arrow_c_stream__(requested_schema)  # type: ignore[no-untyped-call]

    def __repr__(self) -> str:
        return f"dfdl.Table\n{self._schema.to_string(show_field_metadata=False)}"


def read(
    schema: StrPath,
    data: StrPath | bytes | bytearray | memoryview,
    *,
    rows: str | None = None,
    stream: bool = False,
    keep: Names | None = None,
    columns: Names | None = None,
    variables: Mapping[str, Value] | None = None,
    validate: bool | None = None,
    rejects: StrPath | None = None,
    max_rejects: int | None = None,
    jobs: int | None = None,
    wide_decimals_as_text: bool = False,
    **options: Unpack[SchemaOptions],
) -> Table:
    """Describes data as a table, which is parsed when it is used.

    Args:
        schema: The path of a DFDL schema, a COBOL copybook or a saved parser.
        data: The path of a file, or its content.
        rows: The path of the array whose items are the rows, if the schema has several.
        stream: Whether the data is one message after another. Each is then a row, by default.
        keep: The paths of fields of enclosing headers, to add to each row.
        columns: The names of the columns that are wanted.
        variables: The values of external variables.
        validate: Whether to check facets and occurrence bounds.
        rejects: A file for bad rows, which are then no error.
        max_rejects: How many rows may be set aside.
        jobs: How many threads parse a file.
        wide_decimals_as_text: Whether a decimal of over 38 digits is a string. Polars and DuckDB
            have no such decimals.
        options: How to compile a schema or a copybook.

    Raises:
        SchemaError: If the schema is wrong.
        UsageError: If an option is wrong.
        SystemFailure: If the schema or the saved parser cannot be read, or cargo is missing.
        OSError: If there is no file at `data`.
    """
    flags = [
        *flag("parser" if is_saved_parser(schema) else "schema", locate(schema)),
        "--infoset-type=arrow-stream",
        *schema_flags(options),
        *table_flags(rows, keep, columns),
        *flag("stream", stream),
        *flag("define", variables),
        *validate_flags(validate),
    ]
    stdin: bytes | memoryview | None = None
    if isinstance(data, bytes | bytearray | memoryview):
        view = memoryview(data)
        stdin, source = (view if view.c_contiguous else view.tobytes()), "-"
    else:
        os.stat(data)
        source = os.path.abspath(data)
    rejects_path = None if rejects is None else os.path.abspath(rejects)
    arguments = [
        *flags,
        *flag("rejects", rejects_path),
        *flag("max-rejects", max_rejects),
        *flag("jobs", jobs),
        source,
    ]
    arrow_schema = read_schema(Command("parse", [*flags, "--describe"]).run())
    if wide_decimals_as_text:
        fields = [field.with_type(without_decimal256(field.type)) for field in arrow_schema]
        arrow_schema = pa.schema(fields)
    return Table(Command("parse", arguments, stdin), arrow_schema, rejects_path)


def _read_rejects(path: str) -> Iterator[Reject]:
    with open(path, "rb") as file:
        for reject in map(json.loads, file):
            data = bytes.fromhex(reject["bytes"])
            yield Reject(reject["row"], reject["offset"], reject["path"], reject["message"], data)
