"""Times a copybook and a file to Parquet on one core, with the dfdl command and with Cobrix.

It needs Linux, Java 17, Maven and pyarrow.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import pyarrow.parquet as pq

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parents[2]

# Cobrix's test, and its floating point in our words and in Cobrix's.
LAYOUTS = {"3": ("hex", "IBM"), "6": ("ieee", "IEEE754")}
WARM_UP_BYTES = 20_000_000
WARM_UPS = 3
OUR_RUNS = 3
# What Spark's own launcher opens on Java 17.
OPENED_PACKAGES = ["java.lang", "java.lang.invoke", "java.nio", "java.util", "sun.nio.ch"]
TIMEOUT_SECONDS = 1800


@dataclass
class Timing:
    wall_seconds: float
    cpu_seconds: float


def run(*words: str | Path) -> str:
    done = subprocess.run(
        words,
        env=os.environ | {"SPARK_LOCAL_IP": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=TIMEOUT_SECONDS,
        check=False,
    )
    if done.returncode != 0:
        sys.exit(f"{words[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def repeat(sample: bytes, least_bytes: int, path: Path) -> Path:
    with path.open("wb") as file:
        while file.tell() < least_bytes:
            file.write(sample)
    return path


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_command(*words: str | Path) -> Timing:
    wall, cpu = time.perf_counter(), children_cpu_seconds()
    run(*words)
    return Timing(time.perf_counter() - wall, children_cpu_seconds() - cpu)


def report(name: str, timing: Timing, files: list[Path]) -> tuple[int, int]:
    """Gives the numbers of rows and of columns that were written."""
    parts = [pq.read_metadata(file) for file in files]
    rows, columns = sum(part.num_rows for part in parts), parts[0].num_columns
    megabytes = sum(file.stat().st_size for file in files) / 1e6
    print(
        f"  {name:6} {timing.wall_seconds:7.2f} s wall {timing.cpu_seconds:7.2f} s CPU  "
        f"{rows} rows, {columns} columns, {megabytes:.1f} MB",
        flush=True,
    )
    return rows, columns


def compare(test: str, arguments: argparse.Namespace, class_path: str, folder: Path) -> None:
    our_floats, their_floats = LAYOUTS[test]
    copybook = arguments.samples.resolve() / f"test{test}_copybook.cob"
    (sample,) = arguments.samples.glob(f"test{test}_data/*")
    data = repeat(sample.read_bytes(), arguments.megabytes * 1_000_000, folder / "data")
    short = repeat(sample.read_bytes(), WARM_UP_BYTES, folder / "short")
    one_core = ["taskset", "-c", str(arguments.core)]
    print(f"test {test}: {data.stat().st_size / 1e6:.0f} MB", flush=True)

    output = folder / "ours.parquet"
    parse = [arguments.dfdl, "parse", copybook, "--floats", our_floats, "-I", "parquet"]
    # This compiles the copybook, which later runs find in the cache.
    run(*parse, short, "-o", output)
    timings = [time_command(*one_core, *parse, data, "-o", output) for _ in range(OUR_RUNS)]
    ours = Timing(
        statistics.median(timing.wall_seconds for timing in timings),
        statistics.median(timing.cpu_seconds for timing in timings),
    )
    our_shape = report("dfdl", ours, [output])

    java = ["java", "-Xms4g", "-Xmx4g", "-cp", class_path]
    java += [f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in OPENED_PACKAGES]
    timer = [f"{HERE}/Timer.java", f"file://{copybook}", their_floats, str(short), str(WARM_UPS)]
    lines = run(*one_core, *java, *timer, data, folder / "theirs").splitlines()
    *warm_ups, theirs = [Timing(*map(float, line.split())) for line in lines]
    their_shape = report("Cobrix", theirs, list(folder.glob("theirs/*.parquet")))
    print("  its warm-ups took", ", ".join(f"{it.cpu_seconds:.1f}" for it in warm_ups), "s CPU")

    if our_shape != their_shape:
        sys.exit("the tables differ in their rows or columns")
    print(
        f"  ratio  {theirs.wall_seconds / ours.wall_seconds:7.1f} wall   "
        f"{theirs.cpu_seconds / ours.cpu_seconds:7.1f} CPU"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dfdl", type=Path, default=REPOSITORY / "target/release/dfdl")
    parser.add_argument("--samples", type=Path, default=REPOSITORY / "../shared/samples/cobrix")
    parser.add_argument("--test", choices=LAYOUTS, action="append", help="default: all")
    parser.add_argument("--megabytes", type=int, default=500)
    parser.add_argument("--core", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        listing = Path(name) / "class-path"
        maven = ["mvn", "--batch-mode", "--quiet", "--file", str(HERE / "pom.xml")]
        run(*maven, "dependency:build-classpath", f"-Dmdep.outputFile={listing}")
        for test in arguments.test or LAYOUTS:
            compare(test, arguments, listing.read_text(), Path(name))


if __name__ == "__main__":
    main()
