"""The options of the data source. Spark gives them as text, with names in lower case."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from dfdl._errors import UsageError
from dfdl._options import flag, table_flags, validate_flags

_DEFAULT_PART_BYTES = 64 << 20

_NAMES = [
    "parser",
    "rows",
    "stream",
    "keep",
    "columns",
    "variables",
    "tunables",
    "validate",
    "rejects",
    "maxRejects",
    "partBytes",
    "pathGlobFilter",
    "fileColumn",
    "path",
    "paths",
]


@dataclass(frozen=True)
class Settings:
    """What the options say, with every path absolute."""

    parser: str
    paths: list[str]
    name_pattern: str
    is_stream: bool
    part_bytes: int
    file_column: str | None
    rejects: str | None
    max_rejects: int | None
    split_flags: list[str]
    parse_flags: list[str]

    @classmethod
    def from_options(cls, given: Mapping[str, str]) -> "Settings":
        """Refuses an unknown option, since a misspelt one would change the result unnoticed."""
        names = {name.lower(): name for name in _NAMES}
        if unknown := [name for name in given if name.lower() not in names]:
            known = ", ".join(name for name in _NAMES if name not in ("path", "paths"))
            raise UsageError(f"unknown option {unknown[0]}; the options are {known}")
        options = {names[name.lower()]: value for name, value in given.items()}
        if "parser" not in options:
            raise UsageError("the option parser must name a file from dfdl.save_parser")
        if "maxRejects" in options and "rejects" not in options:
            raise UsageError("the option maxRejects needs the option rejects")
        paths = json.loads(options.get("paths", "[]"))
        paths += [options["path"]] if "path" in options else []
        if not paths:
            raise UsageError("give load() a file or a folder")

        rows = options.get("rows")
        is_stream = bool(_boolean(options, "stream"))
        bindings = [
            *flag("define", _object(options, "variables")),
            *flag("tunable", _object(options, "tunables")),
        ]
        validation = validate_flags(_boolean(options, "validate"))
        table = table_flags(rows, _list(options, "keep"), _list(options, "columns"))
        return cls(
            parser=_local_path(options["parser"]),
            paths=[_local_path(path) for path in paths],
            name_pattern=options.get("pathGlobFilter", "*"),
            is_stream=is_stream,
            part_bytes=_number(options, "partBytes", least=1) or _DEFAULT_PART_BYTES,
            file_column=options.get("fileColumn"),
            rejects=_local_path(options["rejects"]) if "rejects" in options else None,
            max_rejects=_number(options, "maxRejects", least=0),
            split_flags=[*flag("rows", rows), *bindings],
            parse_flags=[*table, *flag("stream", is_stream), *bindings, *validation],
        )


def _local_path(path: str) -> str:
    if re.match(r"file:(/(?!/)|///|//localhost/)", path):
        return unquote(urlsplit(path).path)
    if re.match(r"[A-Za-z][A-Za-z0-9+.-]*:/", path):
        raise UsageError(f"{path} is not a local path; mount its file system on every worker")
    return os.path.abspath(path)


def _list(options: Mapping[str, str], name: str) -> list[str] | None:
    return [item.strip() for item in options[name].split(",")] if name in options else None


def _number(options: Mapping[str, str], name: str, least: int) -> int | None:
    if name not in options:
        return None
    if not options[name].isdecimal() or int(options[name]) < least:
        raise UsageError(f"the option {name} must be a whole number of at least {least}")
    return int(options[name])


def _boolean(options: Mapping[str, str], name: str) -> bool | None:
    if name not in options:
        return None
    if options[name].lower() not in ("true", "false"):
        raise UsageError(f"the option {name} must be true or false")
    return options[name].lower() == "true"


def _object(options: Mapping[str, str], name: str) -> Mapping[str, object]:
    try:
        # A decimal keeps its digits.
        pairs = json.loads(options.get(name, "{}"), parse_float=str)
    except ValueError:
        pairs = None
    if not isinstance(pairs, dict) or not all(isinstance(it, str | int) for it in pairs.values()):
        raise UsageError(f'the option {name} must be a JSON object, such as {{"name": "value"}}')
    return pairs
