"""Brings the values of tables and of XML infosets to one form, in which `==` is exact.

A struct is a dict, a number of any kind but floats is an int or a Decimal, a float is its repr, and
a date or a time is a count of days or of nanoseconds.
"""

import re
import struct
import sys
from collections import deque
from datetime import date
from decimal import Decimal
from typing import Any
from urllib.parse import unquote_to_bytes
from xml.etree.ElementTree import Element

import pyarrow as pa

NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
DAY_SECONDS = 86_400
CALENDAR = re.compile(
    r"(?P<day>\d{4}-\d\d-\d\d)?T?"
    r"(?:(?P<hour>\d\d):(?P<minute>\d\d):(?P<second>\d\d)(?:\.(?P<fraction>\d{1,9}))?)?"
    r"(?:Z|(?P<sign>[+-])(?P<zone_hours>\d\d):(?P<zone_minutes>\d\d))?"
)
# XML has control characters in the private use area.
CONTROLS = {0xE000 + code: code for code in range(0x20)}

Row = dict[str, Any]


def require(is_true: bool, complaint: str) -> None:
    if not is_true:
        sys.exit(f"FAILED: {complaint}")


def require_same(got: Any, expected: Any, place: str) -> None:
    """Unlike `==`, it minds the order of columns, and names the first difference."""
    if isinstance(got, dict) and isinstance(expected, dict):
        require(list(got) == list(expected), f"{place} has {list(got)}, not {list(expected)}")
        for name, value in got.items():
            require_same(value, expected[name], f"{place}/{name}")
    elif isinstance(got, list) and isinstance(expected, list):
        require(len(got) == len(expected), f"{place} has {len(got)} items, not {len(expected)}")
        for number, (item, other) in enumerate(zip(got, expected, strict=True), 1):
            require_same(item, other, f"{place}[{number}]")
    elif got != expected:
        require(False, f"{place} is {got!r}, not {expected!r}")


def calendar_from_text(text: str, kind: pa.DataType) -> int:
    match = CALENDAR.fullmatch(text)
    if match is None:
        sys.exit(f"FAILED: {text!r} is no {kind}")
    days = (date.fromisoformat(match["day"] or "1970-01-01") - date(1970, 1, 1)).days
    if pa.types.is_date32(kind):
        return days
    zone_minutes = int(match["zone_hours"] or 0) * 60 + int(match["zone_minutes"] or 0)
    minutes = int(match["hour"]) * 60 + int(match["minute"])
    minutes += zone_minutes if match["sign"] == "-" else -zone_minutes
    seconds = days * DAY_SECONDS + minutes * 60 + int(match["second"])
    if pa.types.is_time64(kind):
        seconds %= DAY_SECONDS
    return seconds * 10**9 + int((match["fraction"] or "").ljust(9, "0"))


def from_text(text: str, kind: pa.DataType) -> Any:
    if pa.types.is_boolean(kind):
        return {"true": True, "false": False}[text]
    if pa.types.is_integer(kind):
        return int(text)
    if pa.types.is_decimal(kind):
        return Decimal(text)
    if pa.types.is_float32(kind):
        return repr(struct.unpack("f", struct.pack("f", float(text)))[0])
    if pa.types.is_float64(kind):
        return repr(float(text))
    if pa.types.is_binary(kind):
        is_blob = text.startswith("data:")
        return unquote_to_bytes(text.partition(",")[2]) if is_blob else bytes.fromhex(text)
    if pa.types.is_temporal(kind):
        return calendar_from_text(text, kind)
    return text


def from_scalar(scalar: Any) -> Any:
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_struct(kind):
        return {name: from_scalar(value) for name, value in scalar.items()}
    if pa.types.is_list(kind):
        return [from_scalar(item) for item in scalar.values]
    if pa.types.is_date32(kind):
        return scalar.value
    if isinstance(kind, pa.Time64Type | pa.TimestampType):
        return scalar.value * {"us": 1000, "ns": 1}[kind.unit]
    return repr(scalar.as_py()) if pa.types.is_floating(kind) else scalar.as_py()


def from_table(table: pa.Table) -> list[Row]:
    table.validate(full=True)
    batches = table.to_batches()
    return [from_scalar(row) for batch in batches for row in batch.to_struct_array()]


class Bare(str):
    """A number in JSON, as it was written."""


def from_json(value: Any, kind: pa.DataType) -> Any:
    if value is None or pa.types.is_boolean(kind):
        return value
    if isinstance(kind, pa.StructType):
        return {name: from_json(it, kind.field(name).type) for name, it in value.items()}
    if isinstance(kind, pa.ListType):
        return [from_json(item, kind.value_type) for item in value]
    if pa.types.is_integer(kind) or pa.types.is_decimal(kind) or pa.types.is_floating(kind):
        is_bare = value not in ("INF", "-INF", "NaN")
        require(isinstance(value, Bare) == is_bare, f"JSON has the wrong quotes for {value}")
    return from_text(value, kind)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def is_nil(element: Element) -> bool:
    return element.get(NIL) == "true"


def compare_with_xml(value: Any, kind: pa.DataType, element: Element, place: str) -> int:
    """Requires that a value has all that an element has and no more, and counts the simple ones."""
    if value is None or is_nil(element):
        require(value is None and is_nil(element), f"{place} is nil on one side only")
        return 1
    if not isinstance(kind, pa.StructType):
        require(len(element) == 0, f"{place} lacks its children")
        text = (element.text or "").translate(CONTROLS)
        is_empty_complex = pa.types.is_boolean(kind) and not text
        require_same(value, True if is_empty_complex else from_text(text, kind), place)
        return 1

    children, count = deque(element), 0
    for field in kind:
        stem = re.sub(r"_\d+$", "", field.name)
        names = {field.name, stem} if stem in value else {field.name}
        own = value[field.name]
        if isinstance(field.type, pa.ListType):
            items, item_kind = own or [], field.type.value_type
        else:
            is_next_nil = children and local_name(children[0]) in names and is_nil(children[0])
            items, item_kind = [own] if own is not None or is_next_nil else [], field.type
        for number, item in enumerate(items, 1):
            inner = f"{place}/{field.name}[{number}]"
            is_next = bool(children) and local_name(children[0]) in names
            require(is_next, f"{inner} is not in the infoset")
            count += compare_with_xml(item, item_kind, children.popleft(), inner)
    require(not children, f"{place} lacks {[local_name(child) for child in children]}")
    return count
