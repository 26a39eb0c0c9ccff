"""The data source, and its reader."""

import contextlib
import functools
import hashlib
import os
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pyarrow as pa
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructType

from dfdl._command import Command, read_schema
from dfdl._convert import convert_batch
from dfdl._errors import Error, SystemFailure, UsageError
from dfdl._options import flag
from dfdl._parser import is_saved_parser
from dfdl.spark._partitions import File, Partition, Piece, find_files, pack
from dfdl.spark._settings import Settings
from dfdl.spark._types import convert_schema

# The parser travels with the tasks. From a pipe it needs no file that a killed task would leave.
_PARSER_FLAG = "--parser=/dev/stdin"


class DfdlDataSource(DataSource):
    """Reads files with a saved parser. The options are listed in the manual's page on Python."""

    @classmethod
    def name(cls) -> str:
        return "dfdl"

    def schema(self) -> StructType:
        return from_arrow_schema(self._reader.schema, prefer_timestamp_ntz=True)

    def reader(self, schema: StructType) -> DataSourceReader:
        own = self.schema().simpleString()
        if schema.simpleString() != own:
            raise UsageError(f"the parser decides the schema, which is {own}; give none")
        return self._reader

    @functools.cached_property
    def _reader(self) -> "_Reader":
        """Pickled with the source, so that every query on a data frame has the same parser."""
        settings = Settings.from_options(self.options)
        parser = _load_parser(settings.parser)
        # A wrong path should fail in `load`, and not at the first query.
        find_files(settings.paths, settings.name_pattern)
        arguments = [*flag("parser", settings.parser), *_parse_flags(settings), "--describe"]
        schema = convert_schema(read_schema(Command("parse", arguments).run()))
        if (name := settings.file_column) is not None:
            if name.lower() in (column.lower() for column in schema.names):
                raise UsageError(f"there is a column {name} already; choose another fileColumn")
            schema = schema.append(pa.field(name, pa.string()))
        return _Reader(settings, parser, schema)


@dataclass
class _Reader(DataSourceReader):
    """Keeps no state, so a task gives the same rows however often it is tried."""

    settings: Settings
    parser: bytes
    schema: pa.Schema

    def partitions(self) -> list[Partition]:
        files = find_files(self.settings.paths, self.settings.name_pattern)
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            pieces = [piece for parts in threads.map(self._split, files) for piece in parts]
        return pack(pieces, self.settings.part_bytes)

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        for piece in partition.value:
            piece.file.check_unchanged()
            with _naming(piece.file), self._rejects_file(piece) as rejects:
                yield from self._parse(piece, rejects)
            piece.file.check_unchanged()

    def _split(self, file: File) -> list[Piece]:
        if self.settings.is_stream or file.size_bytes <= self.settings.part_bytes:
            return [Piece(file)]
        part_bytes = flag("part-bytes", self.settings.part_bytes)
        arguments = [_PARSER_FLAG, *self.settings.split_flags, *part_bytes, file.path]
        with _naming(file):
            tokens = Command("split", arguments, self.parser).run().decode().split()
        return [Piece(file, token) for token in tokens]

    def _parse(self, piece: Piece, rejects: str | None) -> Iterator[pa.RecordBatch]:
        arguments = [
            _PARSER_FLAG,
            *_parse_flags(self.settings),
            *flag("part", piece.token),
            *flag("rejects", rejects),
            *flag("max-rejects", self.settings.max_rejects),
            piece.file.path,
        ]
        for batch in Command("parse", arguments, self.parser).batches():
            if (name := self.settings.file_column) is not None:
                batch = batch.append_column(name, pa.repeat(piece.file.path, batch.num_rows))
            yield convert_batch(batch, self.schema)

    @contextlib.contextmanager
    def _rejects_file(self, piece: Piece) -> Iterator[str | None]:
        """Each try writes a hidden file, and one that succeeds gives it the name for the piece."""
        folder = self.settings.rejects
        if folder is None:
            yield None
            return
        os.makedirs(folder, exist_ok=True)
        digest = hashlib.sha256(os.fsencode(f"{piece.file.path} {piece.token}")).hexdigest()
        final = os.path.join(folder, f"{os.path.basename(piece.file.path)}.{digest[:16]}.jsonl")
        draft = os.path.join(folder, f".{uuid.uuid4().hex}")
        try:
            yield draft
            if os.path.getsize(draft) > 0:
                os.replace(draft, final)
            else:
                _remove(final)
        finally:
            _remove(draft)


def _load_parser(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            if is_saved_parser(path):
                return file.read()
    except OSError as error:
        raise SystemFailure(f"cannot read {path}: {error.strerror}") from None
    raise UsageError(f"{path} is not a saved parser; make one with dfdl.save_parser")


def _parse_flags(settings: Settings) -> list[str]:
    return ["--infoset-type=arrow-stream", *settings.parse_flags]


@contextlib.contextmanager
def _naming(file: File) -> Iterator[None]:
    """Adds the file's name to an error, since a query reads many."""
    try:
        yield
    except Error as error:
        raise type(error)(f"{file.path}: {error.message}", error.path, error.offset) from None


def _remove(path: str) -> None:
    with contextlib.suppress(FileNotFoundError):
        os.remove(path)
