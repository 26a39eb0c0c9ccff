"""The data source, on a cluster of two executors."""

import json
import os
import shutil
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from pyspark.errors import PySparkException
from pyspark.sql import functions
from samples import HEADER, ROWS, reading, survey


@pytest.fixture
def load(spark, parser):
    def load(path, **options):
        options = {"parser": str(parser), "rows": ROWS} | options
        return spark.read.format("dfdl").options(**options).load(path)

    return load


def ids(frame):
    return frame.toArrow()["id"].to_pylist()


def test_every_type_keeps_its_value(load, tmp_path):
    other = reading(2**32 - 1, level=255, sky=0, mass="-0.0000000001", wind=None)
    (tmp_path / "a").write_bytes(HEADER + reading(1) + other)
    frame = load(str(tmp_path / "a"), keep="/survey/station", variables='{"factor": 2}')
    assert dict(frame.dtypes) == {
        "station": "string",
        "id": "bigint",
        "level": "smallint",
        "serial": "decimal(20,0)",
        "sky": "string",
        "mass": "string",
        "day": "date",
        "clock": "string",
        "local": "timestamp_ntz",
        "zoned": "timestamp",
        "note": "string",
        "wind": "struct<gust:array<int>>",
        "scaled": "int",
    }
    first, second = frame.toArrow().to_pylist()
    assert first == {
        "station": "north",
        "id": 1,
        "level": 7,
        "serial": Decimal(2**64 - 1),
        "sky": "cloudy",
        "mass": "12345678901234567890123456789012345.0123456789",
        "day": date(2024, 2, 29),
        "clock": "23:59:58.125000",
        "local": datetime(2024, 3, 10, 2, 30),
        "zoned": datetime(2024, 3, 10, 1, 30, tzinfo=UTC),
        "note": "é",
        "wind": {"gust": [1, 65535]},
        "scaled": 14,
    }
    changes = {"id": 2**32 - 1, "level": 255, "scaled": 510, "sky": "clear", "wind": None}
    assert second == first | changes | {"mass": "-0.0000000001"}


def test_a_large_file_is_shared_by_executors_that_have_no_rust(load, parser, large_file, tmp_path):
    def describe_worker(batches):
        import pyarrow as pa

        # The Python worker's parent is a daemon, of which each executor has one.
        has_rust = bool(shutil.which("cargo") or shutil.which("rustc"))
        for batch in batches:
            count = batch.num_rows
            yield batch.append_column("executor", pa.repeat(os.getppid(), count)).append_column(
                "has_rust", pa.repeat(has_rust, count)
            )

    copy = shutil.copy(parser, tmp_path)
    frame = load(str(large_file), parser=copy, columns="id", partBytes=4 << 20)
    os.remove(copy)
    frame = frame.withColumn("part", functions.spark_partition_id())
    schema = "id long, part int, executor long, has_rust boolean"
    table = frame.mapInArrow(describe_worker, schema).toArrow()
    assert table["id"].to_pylist() == list(range(200_000))
    assert len(table["part"].unique()) >= large_file.stat().st_size // (4 << 20) > 4
    assert len(table["executor"].unique()) == 2
    assert table["has_rust"].unique().to_pylist() == [False]


def test_a_retried_task_neither_repeats_nor_loses_rows_or_rejects(load, tmp_path):
    bad = {5, 100_000, 199_999}
    (tmp_path / "a").write_bytes(survey(range(200_000), bad))
    failed, rejects = tmp_path / "failed", tmp_path / "rejects"

    def fail_once(batches):
        from pyspark import TaskContext

        task = TaskContext.get()
        for batch in batches:
            yield batch
            if (task.partitionId(), task.attemptNumber()) == (1, 0):
                failed.write_text(str(batch.num_rows))
                raise RuntimeError("this task fails once")

    frame = load(str(tmp_path / "a"), columns="id", partBytes=9 << 20, rejects=str(rejects))
    found = ids(frame.mapInArrow(fail_once, frame.schema))
    assert int(failed.read_text()) > 0
    assert found == [number for number in range(200_000) if number not in bad]
    lines = [line for file in rejects.glob("a.*.jsonl") for line in file.read_text().splitlines()]
    set_aside = sorted((json.loads(line) for line in lines), key=lambda reject: reject["offset"])
    assert [bytes.fromhex(reject["bytes"]) for reject in set_aside] == [
        reading(number, level="x") for number in sorted(bad)
    ]


def test_a_folder_is_read_in_order_without_its_hidden_files(load, tmp_path):
    (tmp_path / "b").mkdir()
    files = {"a.txt": [1, 2], "b/c.txt": [3], "d.txt": [], "e.old": [4], "_f.txt": [5], ".g": [6]}
    for name, numbers in files.items():
        (tmp_path / name).write_bytes(survey(numbers))
    frame = load(str(tmp_path), columns="id", fileColumn="file", pathGlobFilter="*.txt")
    assert [(row.id, os.path.relpath(row.file, tmp_path)) for row in frame.collect()] == [
        (1, "a.txt"),
        (2, "a.txt"),
        (3, "b/c.txt"),
    ]
    assert ids(load([(tmp_path / "b").as_uri(), f"{tmp_path}/*.old"])) == [3, 4]


def test_an_empty_folder_has_no_rows(load, tmp_path):
    assert load(str(tmp_path)).count() == 0


def test_bad_data_fails_the_query_and_is_located(load, tmp_path):
    data = survey(range(3000), bad={2999})
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(PySparkException) as caught:
        load(str(tmp_path), partBytes=200_000).count()
    assert f"/survey/reading[3000]/level at byte {data.index(b',x,') + 1}" in str(caught.value)
    assert f"{tmp_path / 'a'}: " in str(caught.value)


def test_a_wrong_path_fails_in_load(load, tmp_path):
    with pytest.raises(PySparkException, match="there is no file or folder at .*absent"):
        load(str(tmp_path / "absent"))
