"""Keyword arguments, and the flags of the command that they stand for."""

import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Literal, TypeAlias, TypedDict

StrPath: TypeAlias = str | os.PathLike[str]
Value: TypeAlias = str | bool | int | float | Decimal
Names: TypeAlias = str | Sequence[str]
ByteOrder: TypeAlias = Literal["big", "little"]


class SchemaOptions(TypedDict, total=False):
    """How a schema or a copybook is compiled.

    Each option is the flag of `dfdl parse` with the same name, and `None` leaves it out. Those from
    `encoding` on are for copybooks.
    """

    root: str | None
    dialect: Literal["lenient", "strict", "daffodil", "daffodil3", "ibm"] | None
    search_path: StrPath | Sequence[StrPath] | None
    config: StrPath | None
    tunables: Mapping[str, Value] | None

    encoding: str | None
    records: Literal["fixed", "lines", "rdw", "bdw"] | None
    branch: Names | None
    record: Names | None
    record_bytes: int | None
    header_bytes: int | None
    trailer_bytes: int | None
    length_word: Literal["LL00", "00LL", "LLLL", "LL"] | None
    length_order: ByteOrder | None
    length_counts: Literal["all", "data"] | None
    block_length_counts: Literal["all", "data"] | None
    newline: Literal["lf", "crlf", "nel"] | None
    table_room: Literal["full", "needed"] | None
    compiler: Literal["ibm", "gnucobol"] | None
    binary_sizes: Literal["2-4-8", "1-2-4-8", "1-8"] | None
    binary_order: ByteOrder | None
    native_order: ByteOrder | None
    floats: Literal["hex", "ieee"] | None
    zoned_signs: Literal["ascii", "ebcdic", "realia", "tandem"] | None
    dbcs_encoding: str | None
    padding: Literal["spaces", "low-values"] | None
    blank_numbers: Literal["nil", "error"] | None
    decimal_comma: bool | None
    source_format: Literal["fixed", "free"] | None


def schema_flags(options: Mapping[str, object]) -> list[str]:
    """The flags for `SchemaOptions`. Their values are left for the command to check."""
    flags = []
    for name, value in options.items():
        if name not in SchemaOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name == "tunables":
            flags += flag("tunable", value)
        elif name in ("search_path", "config"):
            flags += flag(name, [os.path.abspath(_spell(path)) for path in _each(value)])
        else:
            flags += flag(name, value)
    return flags


def table_flags(rows: str | None, keep: Names | None, columns: Names | None) -> list[str]:
    """The flags that choose the rows and the columns."""
    joined = columns if columns is None or isinstance(columns, str) else ",".join(columns)
    return [*flag("rows", rows), *flag("keep", keep), *flag("columns", joined)]


def validate_flags(validate: bool | None) -> list[str]:
    """Says nothing for `None`, so that a saved parser does as it was saved."""
    return [] if validate is None else flag("validate", "on" if validate else "off")


def flag(name: str, value: object) -> list[str]:
    """Spells a flag once for each value. With `=`, a value that starts with `-` is no flag."""
    word = "--" + name.replace("_", "-")
    if isinstance(value, bool):
        return [word] if value else []
    if isinstance(value, Mapping):
        return [f"{word}={key}={_spell(item)}" for key, item in value.items()]
    return [f"{word}={_spell(item)}" for item in _each(value)]


def _each(value: object) -> Iterable[object]:
    if value is None:
        return []
    return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _spell(value: object) -> str:
    """A value as XML Schema writes it."""
    match value:
        case bool():
            return "true" if value else "false"
        case Decimal():
            return format(value, "f")
        case float():
            return repr(float(value)).replace("inf", "INF").replace("nan", "NaN")
        case os.PathLike():
            return os.fsdecode(value)
        case _:
            return str(value)
