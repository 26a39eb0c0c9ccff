"""The child process: when it lives, and how much memory it and its reader take."""

import contextlib
import os
import signal
import subprocess
import sys
import time

import dfdl
import duckdb
import psutil
import pyarrow as pa
import pytest
from samples import HEADER, ROWS, reading


@pytest.fixture
def started():
    """Lists the processes that the test has started, parents first."""
    earlier = set(psutil.Process().children())

    def started():
        children = [child for child in psutil.Process().children() if child not in earlier]
        return children + [below for child in children for below in child.children(recursive=True)]

    return started


def all_end(processes):
    def runs(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    deadline = time.monotonic() + 10
    while any(map(runs, processes)) and time.monotonic() < deadline:
        time.sleep(0.01)
    return not any(map(runs, processes))


def test_nothing_runs_until_a_batch_is_wanted(read, large_file, started):
    reader = pa.RecordBatchReader.from_stream(read(large_file))
    assert started() == []
    assert reader.read_all().num_rows == 200_000
    assert started() == []


@pytest.mark.parametrize("stream", [dfdl.Table.batches, pa.RecordBatchReader.from_stream])
@pytest.mark.parametrize("as_bytes", [False, True])
def test_a_dropped_reader_leaves_no_process(read, large_file, started, stream, as_bytes):
    reader = stream(read(large_file.read_bytes() if as_bytes else large_file))
    next(reader)
    processes = started()
    assert processes
    del reader
    assert started() == []
    assert all_end(processes)


def test_a_child_that_does_not_end_by_itself_is_killed(read, large_file, started):
    batches = read(large_file).batches()
    next(batches)
    processes = started()
    for process in processes:
        process.suspend()
    del batches
    assert all_end(processes)


def test_an_interrupt_stops_the_reading(read, large_file, started):
    def interrupt(*_):
        raise KeyboardInterrupt

    table = read(large_file)
    earlier = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            while True:
                table.to_arrow()
    finally:
        signal.signal(signal.SIGALRM, earlier)
    assert started() == []


def test_a_query_that_stops_early_leaves_no_process(read, large_file, started):
    with duckdb.connect() as connection:
        connection.register("readings", read(large_file, columns=["id", "note"]))
        assert connection.sql("SELECT id FROM readings LIMIT 1").fetchall() == [(0,)]
        assert all_end(started())


def test_a_dropped_reader_leaves_no_stray_file(read, large_file, tmp_path):
    next(read(large_file, rejects=tmp_path / "rejects.jsonl").batches())
    assert set(os.listdir(tmp_path)) <= {"rejects.jsonl"}


@pytest.mark.parametrize("which", [0, -1], ids=["command", "parser"])
def test_a_killed_child_is_an_error(read, large_file, started, which):
    batches = read(large_file).batches()
    next(batches)
    processes = started()
    processes[which].kill()
    with pytest.raises(dfdl.SystemFailure, match="signal"):
        list(batches)
    assert all_end(processes)


@pytest.mark.parametrize("ending", ["sys.exit()", "os._exit(0)"])
def test_python_can_end_in_the_middle_of_a_stream(parser, large_file, ending):
    program = f"""
import os, sys, dfdl, psutil, pyarrow
reader = pyarrow.RecordBatchReader.from_stream(dfdl.read(*sys.argv[1:], rows="{ROWS}"))
next(reader)
print(*(child.pid for child in psutil.Process().children(recursive=True)), flush=True)
{ending}
"""
    command = [sys.executable, "-c", program, parser, large_file]
    outcome = subprocess.run(command, check=False, capture_output=True, text=True, timeout=60)
    assert (outcome.returncode, outcome.stderr) == (0, "")
    assert outcome.stdout.split()
    processes = []
    for process_id in outcome.stdout.split():
        with contextlib.suppress(psutil.NoSuchProcess):
            processes.append(psutil.Process(int(process_id)))
    assert all_end(processes)


def test_a_fork_that_drops_the_reader_does_not_stop_it(parser, large_file):
    program = f"""
import os, sys, dfdl
batches = dfdl.read(*sys.argv[1:], rows="{ROWS}").batches()
count = next(batches).num_rows
if os.fork() == 0:
    del batches
    os._exit(0)
os.wait()
print(count + sum(batch.num_rows for batch in batches))
"""
    command = [sys.executable, "-c", program, parser, large_file]
    assert subprocess.check_output(command, text=True, timeout=60) == "200000\n"


def test_memory_stays_level(read, started, tmp_path):
    path = tmp_path / "400MB.txt"
    with path.open("wb") as file:
        file.write(HEADER)
        for _ in range(400):
            file.write(reading(1, note="n" * 870) * 1000)
    own_bytes = psutil.Process().memory_info().rss
    count = peak_bytes = 0
    for batch in pa.RecordBatchReader.from_stream(read(path)):
        count += batch.num_rows
        with contextlib.suppress(psutil.NoSuchProcess):
            used_bytes = sum(each.memory_info().rss for each in [psutil.Process(), *started()])
            peak_bytes = max(peak_bytes, used_bytes - own_bytes)
    path.unlink()
    assert count == 400_000
    assert 0 < peak_bytes < 200 << 20
