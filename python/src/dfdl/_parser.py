"""Saved parsers."""

import os
from collections.abc import Mapping
from typing import Unpack

from dfdl._command import Command
from dfdl._options import SchemaOptions, StrPath, Value, flag, schema_flags, validate_flags

# Daffodil's saved parsers count too, since the command can then explain why it cannot run them.
_SIGNATURES = (b"\x89DFDL parser", b"DAFFODIL")


def save_parser(
    schema: StrPath,
    file: StrPath,
    *,
    variables: Mapping[str, Value] | None = None,
    validate: bool | None = None,
    **options: Unpack[SchemaOptions],
) -> None:
    """Compiles a schema or a copybook to a file that `read` and Spark can run without Rust.

    `variables` and `validate` become the parser's defaults, which a reader can override.

    Raises:
        SchemaError: If the schema is wrong.
        UsageError: If an option is wrong.
        SystemFailure: If a file cannot be used, or cargo is missing.
    """
    flags = [*schema_flags(options), *flag("define", variables), *validate_flags(validate)]
    Command("save-parser", [*flag("schema", locate(schema)), *flags, os.path.abspath(file)]).run()


def is_saved_parser(path: StrPath) -> bool:
    """Whether the file starts as a saved parser does, whatever its name."""
    try:
        with open(path, "rb") as file:
            return file.read(max(map(len, _SIGNATURES))).startswith(_SIGNATURES)
    except OSError:
        return False


def locate(schema: StrPath) -> str:
    """A name that outlasts a change of folder. One that is no file is for the search path."""
    return os.path.abspath(schema) if os.path.exists(schema) else os.fspath(schema)
