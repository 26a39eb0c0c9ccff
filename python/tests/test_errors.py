"""Errors are exceptions, and a table is never short without one."""

import pickle

import dfdl
import duckdb
import polars as pl
import pyarrow as pa
import pytest
from samples import EXAMPLES, HEADER, ROWS, SURVEY, path_without_rust, reading, survey

LATE_PATH = "/survey/reading[150001]/level"


@pytest.fixture(scope="module")
def late_error(tmp_path_factory):
    """A file that goes wrong after several batches, and the offset at which it does."""
    data = survey(range(160_000), bad={150_000})
    path = tmp_path_factory.mktemp("late") / "late.txt"
    path.write_bytes(data)
    return path, data.index(b",x,") + 1


def test_an_error_midway_has_its_path_and_offset(read, late_error):
    path, offset = late_error
    count = 0
    with pytest.raises(dfdl.DataError) as caught:
        for batch in read(path).batches():
            count += batch.num_rows
    assert 0 < count <= 150_000
    assert (caught.value.path, caught.value.offset) == (LATE_PATH, offset)
    assert f"{LATE_PATH} at byte {offset}: 'x'" in str(caught.value)


@pytest.mark.parametrize(
    ("consume", "error"),
    [
        (pa.table, pa.ArrowException),
        (pl.DataFrame, pl.exceptions.PolarsError),
        (lambda table: duckdb.sql('SELECT sum(id) FROM "table"').fetchall(), duckdb.Error),
        (dfdl.Table.to_arrow, dfdl.DataError),
    ],
    ids=["pyarrow", "polars", "duckdb", "to_arrow"],
)
def test_an_error_midway_reaches_every_consumer(read, late_error, consume, error):
    path, offset = late_error
    with pytest.raises(error) as caught:
        consume(read(path, columns=["id", "level"]))
    assert f"{LATE_PATH} at byte {offset}" in str(caught.value)


def test_an_early_error_leaves_bytes_unread_without_harm(read):
    with pytest.raises(dfdl.DataError) as caught:
        read(survey(range(100_000), bad={0})).to_arrow()
    assert (caught.value.path, caught.value.offset) == ("/survey/reading[1]/level", len(HEADER) + 2)


def test_an_error_survives_pickling():
    error = pickle.loads(pickle.dumps(dfdl.DataError("wrong", "/a", 0)))
    assert (type(error), str(error), error.path, error.offset) == (dfdl.DataError, "wrong", "/a", 0)


def test_invalid_data_is_an_error_only_if_validated(read):
    data = HEADER + reading(1) + reading(2, level=251)
    assert read(data).to_arrow()["level"].to_pylist() == [7, 251]
    with pytest.raises(dfdl.ValidationError) as caught:
        read(data, validate=True).to_arrow()
    assert caught.value.path == "/survey/reading[2]/level"


def test_a_flood_of_invalid_rows_does_not_block_the_command(read):
    with pytest.raises(dfdl.ValidationError) as caught:
        read(HEADER + reading(1, level=251) * 20_000, validate=True).to_arrow()
    assert caught.value.path == "/survey/reading[1]/level"
    assert len(getattr(caught.value, "__notes__", [])) < 50


def test_bad_rows_can_be_set_aside(read, tmp_path):
    rows = [reading(1), reading(2, level="x"), reading(3), reading(4, day="never")]
    table = read(HEADER + b"".join(rows), rejects=tmp_path / "rejects.jsonl")
    for _ in range(2):
        assert pa.table(table)["id"].to_pylist() == [1, 3]
        bad, last = table.rejects()
        assert (bad.row, bad.path, bad.data) == (2, "/survey/reading[2]/level", rows[1])
        assert bad.offset == len(HEADER + rows[0])
        assert (last.row, last.data) == (4, rows[3])
        assert "never" in last.message


def test_good_data_leaves_no_rejects_of_an_earlier_use(read, tmp_path):
    rejects = tmp_path / "rejects.jsonl"
    read(survey(range(3), bad={1}), rejects=rejects).to_arrow()
    table = read(survey(range(3)), rejects=rejects)
    assert table.to_arrow().num_rows == 3
    assert list(table.rejects()) == []


def test_too_many_rejects_are_an_error(read, tmp_path):
    data = survey(range(9), bad={2, 5})
    assert read(data, rejects=tmp_path / "a", max_rejects=2).to_arrow().num_rows == 7
    with pytest.raises(dfdl.LimitError, match="max_rejects"):
        read(data, rejects=tmp_path / "b", max_rejects=1).to_arrow()


def test_rejects_do_not_hide_invalid_data(read, tmp_path):
    data = b"a long name\n" + reading(1) + reading(2, level="x")
    with pytest.raises(dfdl.ValidationError) as caught:
        read(data, validate=True, rejects=tmp_path / "rejects.jsonl").to_arrow()
    assert caught.value.path == "/survey/station"


def test_a_value_that_does_not_fit_its_column_is_an_error(read):
    with pytest.raises(dfdl.DataError) as caught:
        read(HEADER + reading(1) + reading(2, mass="0.00000000001")).to_arrow()
    assert caught.value.path.startswith("/survey/reading[2]")
    assert caught.value.path in str(caught.value)


def test_a_limit_is_set_as_a_tunable(read):
    data = HEADER + reading(1, note="n" * 2_000_000)
    assert read(data).to_arrow().num_rows == 1
    with pytest.raises(dfdl.LimitError, match="max_buffer_bytes"):
        read(data, tunables={"max_buffer_bytes": 1000}).to_arrow()


def test_an_unknown_variable_is_an_error(read):
    with pytest.raises(dfdl.Error, match="nothing"):
        read(HEADER, variables={"nothing": 1}).to_arrow()


def test_there_are_no_rejects_without_a_file(read):
    with pytest.raises(dfdl.UsageError, match="rejects"):
        read(HEADER).rejects()


def test_a_wrong_schema_fails_at_once(tmp_path):
    schema = tmp_path / "wrong.dfdl.xsd"
    schema.write_text(SURVEY.read_text().replace('type="xs:unsignedLong"', 'type="nothing"'))
    with pytest.raises(dfdl.SchemaError, match="nothing"):
        dfdl.read(schema, b"")
    with pytest.raises(dfdl.SchemaError, match="nothing"):
        dfdl.save_parser(schema, tmp_path / "parser")
    assert not (tmp_path / "parser").exists()


def test_a_damaged_parser_is_refused(parser, tmp_path):
    (tmp_path / "cut").write_bytes(parser.read_bytes()[:1000])
    with pytest.raises(dfdl.SystemFailure, match="cut short"):
        dfdl.read(tmp_path / "cut", b"")


def test_a_doubtful_copybook_draws_a_warning(tmp_path):
    copybook = tmp_path / "either.cpy"
    copybook.write_text("01 ITEM.\n 05 A PIC X(2).\n 05 B REDEFINES A PIC 99.\n")
    with pytest.warns(dfdl.SchemaWarning, match="(?s)^no rule chooses.*--branch") as caught:
        table = dfdl.read(copybook, "ab".encode("cp037"))
    (warning,) = caught
    assert warning.filename == __file__
    assert "05 B REDEFINES A" in str(warning.message)
    assert table.to_arrow().num_rows == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rows": "/survey/nothing"}, "/survey/nothing"),
        ({"rows": ROWS, "columns": ["nothing"]}, "nothing"),
        ({"rows": ROWS, "root": "survey"}, "--root"),
    ],
)
def test_a_wrong_option_fails_at_once(parser, options, words):
    with pytest.raises(dfdl.UsageError, match=words):
        dfdl.read(parser, HEADER, **options)


def test_a_wrong_value_is_told_with_the_right_ones():
    with pytest.raises(dfdl.UsageError, match="(?s)sideways.*rdw"):
        dfdl.read(EXAMPLES / "orders.cpy", b"", records="sideways")


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(TypeError, match="'output'"):
        dfdl.read(SURVEY, b"", output="file")


def test_missing_files_are_named(read, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.txt"):
        read(tmp_path / "absent.txt")
    with pytest.raises(dfdl.SystemFailure, match="absent.xsd"):
        dfdl.read(tmp_path / "absent.xsd", b"")


def test_missing_tools_are_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", path_without_rust())
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("DFDL_CACHE_DIR", str(tmp_path))
    with pytest.raises(dfdl.SystemFailure, match="rustc|cargo"):
        dfdl.read(SURVEY, b"", rows=ROWS)
    monkeypatch.setenv("DFDL_COMMAND", str(tmp_path / "absent"))
    with pytest.raises(dfdl.SystemFailure, match="cannot run .*absent"):
        dfdl.read(SURVEY, b"", rows=ROWS)
