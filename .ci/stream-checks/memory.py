"""Sends long documents through `dfdl parse -V` and `dfdl unparse`, under a cap on memory.

Usage: memory.py DFDL CORPUS MEGABYTES [--json] [CASE]...

Each document repeats the middle of a sample. It must come back as it went in.
"""

import hashlib
import os
import resource
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

MAX_RESIDENT_BYTES = 64_000_000
# What a process may map for its data. A stack counts in full, however little of it is touched.
CAP_BYTES = 96 << 20
CHUNK_BYTES = 1 << 16
CHECKOUT = Path(__file__).resolve().parents[2]


@dataclass
class Case:
    """A head, a unit that is repeated, and a tail that may depend on how often."""

    schema: list[str]
    head: bytes
    unit: bytes
    tail: Callable[[int], bytes] = lambda _: b""


def cut(data: bytes, first: bytes, after: bytes) -> tuple[bytes, bytes, bytes]:
    start = data.index(first)
    end = data.index(after, start)
    return data[:start], data[start:end], data[end:]


def cases(formats: Path) -> dict[str, Case]:
    def searching(*folders: str) -> list[str]:
        return [f"--search-path={formats / folder}" for folder in folders]

    ach = (formats / "NACHA/TestData_2013/ccd_valid_1.txt").read_bytes()
    ach_head, batches, ach_tail = cut(ach, b"\n5", b"\n9")
    supply = formats / "EDIFACT/EDIFACT-SupplyChain-D03B"
    orders = (supply / "TestData/ORDERS_D.03B_Interchange.txt").read_bytes()
    edi_head, message, edi_tail = cut(orders, b"UNH", b"UNZ")
    names, _, records = (formats / "CSV/simpleCSV.csv").read_bytes().partition(b"\n")
    pcap = formats / "PCAP/com/tresys/pcap"
    capture = (pcap / "data/tcp.ecn.pcap").read_bytes()
    return {
        "trailer": Case(
            [str(CHECKOUT / "examples/tutorial/schemas/orders.dfdl.xsd")],
            b"Bnorth\n",
            b"Lhexagon bolt,40000\n",
            lambda count: b"T%d\n" % count,
        ),
        "csv": Case([str(formats / "CSV/csv.dfdl.xsd")], names + b"\n", records),
        "nacha": Case(
            [str(formats / "NACHA/nacha_file.xsd"), "-TunqualifiedPathStepPolicy=defaultNamespace"],
            ach_head,
            batches,
            lambda _: ach_tail,
        ),
        "pcap": Case(
            [str(pcap / "xsd/pcap.dfdl.xsd"), *searching("PCAP", "ethernetIP")],
            capture[:24],
            capture[24:],
        ),
        "edifact": Case(
            [
                str(supply / "EDIFACT-SupplyChain-Messages-D.03B.xsd"),
                "--root=Interchange",
                *searching("EDIFACT"),
            ],
            edi_head,
            message,
            lambda _: edi_tail,
        ),
    }


def chunks(case: Case, count: int) -> Iterator[bytes]:
    yield case.head
    step = CHUNK_BYTES // len(case.unit) + 1
    for done in range(0, count, step):
        yield case.unit * min(step, count - done)
    yield case.tail(count)


def feed(case: Case, count: int, pipe: IO[bytes]) -> None:
    with pipe:
        pipe.writelines(chunks(case, count))


def convert(commands: list[list[str]], case: Case, count: int) -> list[resource.struct_rusage]:
    """Gives what parsing and unparsing used, each with its child."""
    pipe = subprocess.PIPE
    capped = ["prlimit", f"--data={CAP_BYTES}"]
    parse = subprocess.Popen([*capped, *commands[0]], stdin=pipe, stdout=pipe)
    unparse = subprocess.Popen([*capped, *commands[1]], stdin=parse.stdout, stdout=pipe)
    assert parse.stdin and parse.stdout and unparse.stdout
    parse.stdout.close()
    threading.Thread(target=feed, args=(case, count, parse.stdin), daemon=True).start()
    found, expected = hashlib.sha1(), hashlib.sha1()
    while chunk := unparse.stdout.read(CHUNK_BYTES):
        found.update(chunk)
    endings = [os.wait4(process.pid, 0) for process in (parse, unparse)]
    if any(status != 0 for _, status, _ in endings):
        sys.exit("FAILED: a conversion fails under the cap")
    for chunk in chunks(case, count):
        expected.update(chunk)
    if found.digest() != expected.digest():
        sys.exit("FAILED: the document comes back changed")
    return [usage for _, _, usage in endings]


def canonical(commands: list[list[str]], case: Case) -> Case:
    """The case as the schema spells it. Converting it compiles the schema too, optimised."""

    def round_trip(count: int) -> bytes:
        with tempfile.NamedTemporaryFile() as file:
            file.writelines(chunks(case, count))
            file.flush()
            infoset = subprocess.check_output([*commands[0], file.name])
        return subprocess.check_output(commands[1], input=infoset)

    round_trip(300_000 // len(case.unit) + 1)
    once, twice = round_trip(1), round_trip(2)
    if once == b"".join(chunks(case, 1)):
        return case
    end = len(os.path.commonprefix([once, twice]))
    return Case(
        case.schema, once[:end], twice[end:][: len(twice) - len(once)], lambda _: once[end:]
    )


def main() -> None:
    dfdl, corpus, megabytes, *names = sys.argv[1:]
    syntax = "json" if "--json" in names else "xml"
    known = cases(Path(corpus) / "formats")
    for name in [name for name in names if name != "--json"] or known:
        flags = ["-q", "-I", syntax, "-s", *known[name].schema]
        commands = [[dfdl, "parse", "-Von", *flags], [dfdl, "unparse", *flags]]
        case = canonical(commands, known[name])
        count = int(megabytes) * 1_000_000 // len(case.unit)
        for verb, usage in zip(
            ["parse -V", "unparse"], convert(commands, case, count), strict=True
        ):
            peak_bytes, seconds = usage.ru_maxrss * 1024, usage.ru_utime + usage.ru_stime
            print(
                f"{name:8} {syntax:4} {megabytes:>5} MB  {verb:8} {peak_bytes / 1e6:5.1f} MB"
                f" {seconds:7.1f} s {seconds * 1000 / int(megabytes):6.1f} ms per MB",
                flush=True,
            )
            if peak_bytes > MAX_RESIDENT_BYTES:
                sys.exit(f"FAILED: {verb} takes more than {MAX_RESIDENT_BYTES} bytes")


if __name__ == "__main__":
    main()
