"""The data source, called as Spark calls it but with no cluster."""

import os
from datetime import time
from decimal import Decimal

import dfdl
import pyarrow as pa
import pytest
from dfdl._convert import convert_batch
from dfdl.spark import DfdlDataSource
from dfdl.spark._types import convert_schema
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema
from pyspark.sql.types import LongType, StructField, StructType
from samples import HEADER, ROWS, SURVEY, reading, survey


@pytest.fixture
def plan(parser, tmp_path):
    def plan(**options):
        options = {"parser": str(parser), "path": str(tmp_path), "rows": ROWS} | options
        source = DfdlDataSource({name: value for name, value in options.items() if value})
        return source.reader(source.schema())

    return plan


def ids(reader, partition):
    return [number for batch in reader.read(partition) for number in batch["id"].to_pylist()]


def test_small_files_share_a_task_and_a_large_one_does_not(plan, tmp_path, large_file):
    for name in "abcxy":
        (tmp_path / name).write_bytes(survey([ord(name)]))
    (tmp_path / "m").symlink_to(large_file)
    partitions = plan(partBytes=str(10 << 20)).partitions()
    names = [[os.path.basename(piece.file.path) for piece in each.value] for each in partitions]
    assert len(names) > 4
    assert names == [["a", "b"], ["c"], *[["m"]] * (len(names) - 3), ["x", "y"]]


def test_a_stream_of_messages_is_not_split(plan, tmp_path):
    (tmp_path / "a").write_bytes(survey(range(100)))
    reader = plan(rows=None, stream="true", partBytes="1000")
    (partition,) = reader.partitions()
    (batch,) = reader.read(partition)
    assert [len(readings) for readings in batch["reading"].to_pylist()] == [100]


def test_a_limit_is_set_as_a_tunable(plan, tmp_path):
    (tmp_path / "a").write_bytes(HEADER + reading(1, note="n" * 2_000_000))
    reader = plan(tunables='{"max_buffer_bytes": 1000}')
    with pytest.raises(dfdl.LimitError, match="max_buffer_bytes"):
        ids(reader, *reader.partitions())


def test_a_file_that_changes_after_planning_is_an_error(plan, tmp_path):
    (tmp_path / "a").write_bytes(survey([1]))
    reader = plan()
    (partition,) = reader.partitions()
    assert ids(reader, partition) == [1]
    (tmp_path / "a").write_bytes(survey([1, 2]))
    with pytest.raises(dfdl.SystemFailure, match="has changed"):
        ids(reader, partition)


def test_only_a_finished_task_leaves_rejects_and_only_once(plan, tmp_path):
    (tmp_path / "a").write_bytes(
        HEADER + reading(1) + reading(2, level="x") + reading(3, level=251)
    )
    rejects = tmp_path / "_rejects"
    reader = plan(rejects=str(rejects))
    (partition,) = reader.partitions()
    next(reader.read(partition))
    assert os.listdir(rejects) == []
    assert ids(reader, partition) == ids(reader, partition) == [1, 3]
    assert [len(file.read_text().splitlines()) for file in rejects.iterdir()] == [1]

    with pytest.raises(dfdl.LimitError):
        ids(plan(rejects=str(rejects), maxRejects="0"), partition)
    with pytest.raises(dfdl.ValidationError):
        ids(plan(rejects=str(rejects), validate="true"), partition)

    (tmp_path / "a").write_bytes(survey([1, 2]))
    assert ids(reader, *reader.partitions()) == [1, 2]
    assert os.listdir(rejects) == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"parser": None}, "the option parser"),
        ({"parser": str(SURVEY)}, "not a saved parser"),
        ({"path": None}, "a file or a folder"),
        ({"path": "s3://bucket/key"}, "not a local path"),
        ({"colums": "id"}, "unknown option colums"),
        ({"partBytes": "0"}, "at least 1"),
        ({"partBytes": "1MB"}, "whole number"),
        ({"maxRejects": "1"}, "needs the option rejects"),
        ({"validate": "yes"}, "true or false"),
        ({"variables": "factor=2"}, "JSON object"),
        ({"variables": '{"factor": null}'}, "JSON object"),
        ({"fileColumn": "ID"}, "a column ID already"),
    ],
)
def test_a_wrong_option_is_refused(plan, options, words):
    with pytest.raises(dfdl.UsageError, match=words):
        plan(**options)


def test_a_schema_of_the_users_is_refused(parser, tmp_path):
    options = {"parser": str(parser), "path": str(tmp_path), "rows": ROWS, "columns": "level"}
    with pytest.raises(dfdl.UsageError, match="struct<level:smallint>"):
        DfdlDataSource(options).reader(StructType([StructField("level", LongType())]))


@pytest.mark.parametrize(
    ("source", "value", "spark_type", "expected"),
    [
        (pa.uint8(), 255, "smallint", 255),
        (pa.uint16(), 65535, "int", 65535),
        (pa.uint32(), 2**32 - 1, "bigint", 2**32 - 1),
        (pa.uint64(), 2**64 - 1, "decimal(20,0)", 2**64 - 1),
        (pa.dictionary(pa.uint8(), pa.string()), "a", "string", "a"),
        (pa.decimal128(38, 2), Decimal("-0.01"), "decimal(38,2)", Decimal("-0.01")),
        (pa.decimal128(2, -3), Decimal(99_000), "decimal(5,0)", 99_000),
        (pa.decimal256(38, 0), Decimal("9" * 38), "decimal(38,0)", Decimal("9" * 38)),
        (pa.decimal256(76, 0), Decimal("9" * 76), "string", "9" * 76),
        (pa.decimal256(40, 9), Decimal("-1E-9"), "string", "-0.000000001"),
        (pa.time64("us"), time(1, 2, 3, 4), "string", "01:02:03.000004"),
        (pa.time64("ns"), 1, "string", "00:00:00.000000001"),
        (pa.timestamp("ns"), 1, "string", "1970-01-01 00:00:00.000000001"),
        (pa.timestamp("ns", "UTC"), 1, "string", "1970-01-01 00:00:00.000000001Z"),
        (pa.struct([]), {}, "struct<>", {}),
    ],
)
def test_a_type_is_converted_exactly_at_any_depth(source, value, spark_type, expected):
    nested = pa.list_(pa.struct([pa.field("x", source, nullable=False)]))
    columns = {
        "flat": pa.array([value, value, None, value], source),
        "deep": pa.array([[{"x": value}], [None, {"x": value}], None, []], nested),
    }
    batch = pa.record_batch(columns).slice(1)
    converted = convert_batch(batch, convert_schema(batch.schema))
    converted.validate(full=True)
    assert converted.to_pydict() == {
        "flat": [expected, None, expected],
        "deep": [[None, {"x": expected}], None, []],
    }
    schema = from_arrow_schema(converted.schema)
    assert schema.simpleString() == f"struct<flat:{spark_type},deep:array<struct<x:{spark_type}>>>"
    assert to_arrow_schema(schema, timezone="UTC") == converted.schema
