"""What `dfdl.read` gives for good data."""

import os
import re
import subprocess
import typing
from datetime import UTC, date, datetime, time
from decimal import Decimal

import dfdl
import duckdb
import polars as pl
import pyarrow as pa
import pytest
from dfdl._command import find_executable
from dfdl._options import flag
from samples import EXAMPLES, HEADER, ROWS, SURVEY, path_without_rust, reading, survey


def ids(table):
    return pa.table(table)["id"].to_pylist()


def test_every_type_keeps_its_value():
    table = dfdl.read(SURVEY, HEADER + reading(1) + reading(2, wind=None), rows=ROWS)
    first, second = table.to_arrow().to_pylist()
    assert first == {
        "id": 1,
        "level": 7,
        "serial": 2**64 - 1,
        "sky": "cloudy",
        "mass": Decimal("12345678901234567890123456789012345.0123456789"),
        "day": date(2024, 2, 29),
        "clock": time(23, 59, 58, 125_000),
        "local": datetime(2024, 3, 10, 2, 30),
        "zoned": datetime(2024, 3, 10, 1, 30, tzinfo=UTC),
        "note": "é",
        "wind": {"gust": [1, 65535]},
        "scaled": 7,
    }
    assert second == first | {"id": 2, "wind": None}


def test_a_copybook_takes_its_options():
    copybook, data = EXAMPLES / "orders.cpy", EXAMPLES / "orders.dat"
    table = dfdl.read(copybook, data, encoding="US-ASCII", records="fixed", decimal_comma=False)
    assert table.to_arrow().to_pydict() == {
        "ORDER-ID": [1, 2, 3],
        "CUSTOMER": ["ADA", "GRACE", "ADA"],
        "AMOUNT": [Decimal("120.50"), Decimal("9.99"), Decimal("-20.25")],
    }


def test_every_copybook_flag_is_an_option_with_the_same_values():
    text = subprocess.check_output([find_executable(), "parse", "-h"], text=True)
    section = text.split("For a copybook:\n")[1].split("\n\n")[0]
    flags = {}
    for entry in re.split(r"^ +--", section, flags=re.MULTILINE)[1:]:
        values = re.search(r"\[possible values: (.*?)\]", entry)
        flags[entry.split()[0].replace("-", "_")] = set(values[1].split(", ") if values else [])

    def literals(hint):
        parts = typing.get_args(hint)
        return {hint} if isinstance(hint, str) else set().union(*map(literals, parts))

    hints = list(typing.get_type_hints(dfdl.SchemaOptions).items())
    start = [name for name, _ in hints].index("encoding")
    assert {name: literals(hint) for name, hint in hints[start:]} == flags


def test_a_saved_parser_needs_neither_rust_nor_a_cache(read, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", path_without_rust())
    monkeypatch.setenv("DFDL_CACHE_DIR", str(tmp_path / "cache"))
    assert ids(read(survey(range(3)))) == [0, 1, 2]
    assert not (tmp_path / "cache").exists()


def test_pyarrow_polars_and_duckdb_take_the_same_table(read, large_file):
    readings = read(large_file, columns=["id", "sky", "wind"])
    total = sum(range(200_000))
    assert ids(readings) == list(range(200_000))
    assert pl.DataFrame(readings)["id"].cast(pl.Int64).sum() == total
    for _ in range(2):
        query = "SELECT sum(id), min(sky), max(wind.gust[2]) FROM readings"
        assert duckdb.sql(query).fetchall() == [(total, "cloudy", 65535)]
    assert duckdb.sql("SELECT count(*) FROM readings JOIN readings b USING (id)").fetchall() == [
        (200_000,)
    ]


def test_wide_decimals_reach_polars_and_duckdb_as_text(read):
    readings = read(HEADER + reading(1, mass="-0.0000000001"), wide_decimals_as_text=True)
    (expected,) = read(survey([1])).to_arrow().to_pylist()
    expected["mass"] = "-0.0000000001"
    assert pl.DataFrame(readings).to_dicts() == [expected]
    assert duckdb.sql("SELECT mass, serial FROM readings").fetchall() == [
        ("-0.0000000001", 2**64 - 1)
    ]


def test_a_wide_decimal_becomes_text_at_any_depth(read):
    table = read(survey([1]), stream=True, rows=None, wide_decimals_as_text=True).to_arrow()
    table.validate(full=True)
    (message,) = table.to_pylist()
    assert message["reading"][0]["mass"] == "12345678901234567890123456789012345.0123456789"


def test_streams_of_one_table_do_not_disturb_each_other(read, large_file):
    table = read(large_file, columns="id")
    pairs = list(zip(table.batches(), pa.RecordBatchReader.from_stream(table), strict=True))
    assert len(pairs) > 1
    assert all(left == right for left, right in pairs)


def test_the_schema_is_known_before_any_data_is_read(read):
    table = read(b"not a survey", columns=["id", "level"])
    assert table.schema.types == [pa.uint32(), pa.uint8()]
    assert pa.types.is_dictionary(read(b"").schema.field("sky").type)
    assert pa.schema(table) == table.schema
    assert "level: uint8" in repr(table)


def test_a_consumer_can_ask_for_other_types(read):
    wanted = pa.schema([pa.field("id", pa.int64(), nullable=False)])
    reader = pa.RecordBatchReader.from_stream(read(survey([5]), columns="id"), schema=wanted)
    assert reader.read_all() == pa.table({"id": [5]}, wanted)


def test_no_rows_still_have_columns(read):
    table = read(HEADER)
    assert pa.table(table) == table.to_arrow() == table.schema.empty_table()


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_bytes_are_read_as_a_file_is(read, kind):
    assert ids(read(kind(survey(range(20_000))))) == list(range(20_000))


def test_a_relative_path_outlasts_a_change_of_folder(parser, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-").write_bytes(survey([4]))
    (tmp_path / "--help").symlink_to(parser)
    table = dfdl.read("--help", "-", rows=ROWS)
    os.chdir("/")
    assert ids(table) == [4]


def test_keep_adds_a_field_of_the_header(read):
    assert pa.table(read(survey([1, 2]), keep="/survey/station"))["station"].to_pylist() == [
        "north",
        "north",
    ]


def test_variables_are_saved_and_can_be_overridden(read):
    def scaled(**options):
        return pa.table(read(survey([1]), **options))["scaled"].to_pylist()

    assert scaled() == [21]
    assert scaled(variables={"factor": -2}) == [-14]


def test_each_message_of_a_stream_is_a_row(parser):
    table = dfdl.read(parser, survey([1, 2]), stream=True)
    (message,) = table.to_arrow().to_pylist()
    assert (message["station"], [row["id"] for row in message["reading"]]) == ("north", [1, 2])


def test_values_are_spelt_as_xml_schema_has_them():
    values = {"a": True, "b": Decimal("1E+3"), "c": float("-inf"), "d": float("nan"), "e": "-x=y"}
    spelt = [word.removeprefix("--define=") for word in flag("define", values)]
    assert spelt == ["a=true", "b=1000", "c=-INF", "d=NaN", "e=-x=y"]


def test_jobs_give_the_same_rows_in_order(read, large_file):
    assert ids(read(large_file, jobs=2)) == list(range(200_000))
    assert ids(read(survey([1]), jobs=2)) == [1]
