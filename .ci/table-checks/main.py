"""Checks the tables of our own schema, of the corpus's formats and of Cobrix's samples.

Usage: main.py SHARED [NAME...]
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import kinds
from tables import Document, Input, dfdl
from values import from_table, require, require_same

SHARED = Path(sys.argv[1]).resolve()
FORMATS = SHARED / "corpus/formats"
SAMPLES = SHARED / "samples/cobrix"
LONG_BYTES = 5_000_000
PCAP_HEADER_BYTES = 24


@dataclass
class Case:
    name: str
    schema: Path
    flags: list[str]
    inputs: list[bytes]
    # The array that gives the rows with no `--rows`, or None if the command must ask.
    evident: str | None
    every_form: bool = False
    check_more: Callable[[Input], None] | None = None


def find(folder: Path, pattern: str) -> Path:
    (path,) = folder.rglob(pattern)
    return path


def files(folder: str, *names: str) -> list[bytes]:
    return [find(FORMATS / folder, name).read_bytes() for name in names]


def document(folder: str, suite: str, case: str) -> bytes:
    """The data of a TDML case whose parts are text or bytes."""
    root = ElementTree.parse(find(FORMATS / folder, suite))
    data = b""
    for part in root.iterfind(f"{{*}}parserTestCase[@name='{case}']/{{*}}document/*"):
        text, encoding = part.text or "", part.get("encoding", "utf-8")
        data += bytes.fromhex(text) if part.get("type") == "byte" else text.encode(encoding)
    return data


def schema(folders: str, name: str, *flags: str) -> tuple[Path, list[str]]:
    """A schema in the first of some formats, and the flags that find the others."""
    paths = [FORMATS / folder for folder in folders.split()]
    return find(paths[0], name), [*flags, *(f"--search-path={path}" for path in paths)]


def check_types(source: Input) -> None:
    rows = "--rows=/file/batch/row"
    for form in ("arrow", "arrow-stream", "parquet"):
        for flags in ([rows], [rows, "--describe"]):
            got = source.table(form, *flags).schema
            require_same(list(got), list(kinds.SCHEMA), f"the schema of {form}")

    for column, text in kinds.MISFITS:
        misfit = kinds.row(1, **{column: text})
        source.data.write_bytes(kinds.file(f"x\n{kinds.row(0)}{misfit}{kinds.row(2)}"))
        source.parse()
        refusal = source.refusal(4, rows, "-I", "parquet")
        require("/file/batch[1]/row[2]" in refusal and column in refusal, refusal)


def check_jobs(source: Input, data: bytes, row_count: int) -> None:
    source.data.write_bytes(data)
    alone = source.table("arrow")
    require_same(alone.num_rows, row_count, f"the count of rows in {source.data.name}")
    for form in ("arrow", "parquet"):
        shared = source.table(form, "--jobs", "2")
        if not shared.equals(alone):
            require_same(from_table(shared), from_table(alone), f"{form} from two jobs")


def check_long_capture(source: Input) -> None:
    (capture,) = files("PCAP", "tcp.ecn.pcap")
    source.data.write_bytes(capture)
    count, times = source.parse().count(b"<Packet>"), LONG_BYTES // len(capture)
    check_jobs(source, capture + capture[PCAP_HEADER_BYTES:] * times, count * (times + 1))


def check_long_csv(source: Input) -> None:
    count = LONG_BYTES // 50
    lines = (f"{index},{'x' * (index % 71 + 1)},{index * 7}\n" for index in range(count))
    check_jobs(source, f"a,b,c\n{''.join(lines)}".encode(), count)


def formats() -> Iterator[Case]:
    """Those that have an array, the slowest to compile first."""
    yield Case(
        "EDIFACT",
        *schema("EDIFACT", "*-Messages-D.03B.xsd", "--dialect=ibm"),
        files("EDIFACT", "INVOIC*.txt", "ORDERS*.txt"),
        None,
    )
    yield Case(
        "envelope-payload",
        *schema("envelope-payload tcpMessage mil-std-2045 PCAP ethernetIP", "envelopePayload.*"),
        files("envelope-payload", "test_01.dat"),
        "/message/data/content/payload/binary_file/pcap/Packet",
    )
    yield Case(
        "mil-std-2045",
        *schema("mil-std-2045", "*_hdr_test.dfdl.xsd"),
        files("mil-std-2045", "D1_all_fields.x2.dat"),
        "/milstd2045_messages/message",
    )
    yield Case(
        "NACHA",
        *schema("NACHA", "nacha_file.xsd", "-TunqualifiedPathStepPolicy=defaultNamespace"),
        files("NACHA", "ccd_valid_1.txt", "ctx_valid_1.txt", "ppd_return.txt"),
        None,
        every_form=True,
    )
    yield Case(
        "PCAP",
        *schema("PCAP ethernetIP", "pcap.dfdl.xsd"),
        files("PCAP", "dns.cap", "icmp.cap", "http.ipv6.cap"),
        "/PCAP/Packet",
        every_form=True,
        check_more=check_long_capture,
    )
    yield Case(
        "PNG",
        *schema("PNG", "png.dfdl.xsd"),
        files("PNG", "ch1n3p04.png", "tbbn3p08.png", "cm7n0g04.png", "ps1n0g08.png"),
        "/PNG/Chunk",
    )
    messages = [f"syslog_5424_example_0{number}" for number in (1, 3, 4)]
    yield Case(
        "Syslog",
        *schema("Syslog", "syslog.dfdl.xsd"),
        [document("Syslog", "testsSyslog.tdml", name) for name in messages],
        "/Syslog/RFC5424/StructuredData/SDElement",
    )
    yield Case(
        "GeoNames",
        *schema("GeoNames", "geonames.dfdl.xsd", "--root=geonames"),
        files("GeoNames", "geonames-rdf-snip.txt"),
        "/geonames/geoname",
    )
    yield Case(
        "Cobol",
        *schema("Cobol", "cobol1.dfdl.xsd", "--root=RECORDS"),
        [document("Cobol", "tests.tdml", "testCobol1") * 3],
        "/RECORDS/RECORD",
        every_form=True,
    )
    yield Case(
        "CSV",
        *schema("CSV", "csv.dfdl.xsd"),
        files("CSV", "simpleCSV.csv"),
        "/file/record",
        every_form=True,
        check_more=check_long_csv,
    )


def copybooks() -> Iterator[Case]:
    segments = (
        "--records rdw --length-counts data --length-word 00LL --length-order little"
        " --branch STATIC-DETAILS:SEGMENT-ID=C --branch CONTACTS:SEGMENT-ID=P"
        " --branch TAXPAYER-STR:TAXPAYER-TYPE=A --branch TAXPAYER-NUM:TAXPAYER-TYPE=N"
    )
    for test, flags, evident in [
        ("6", "--floats ieee", "RECORD"),
        ("1", "", "RECORD"),
        ("3", "", "TRANSDATA"),
        ("4", f"--encoding ASCII {segments}", "record"),
        ("5", segments, "record"),
        ("7", "", "RECORD"),
        ("13a", "--header-bytes 10 --trailer-bytes 12", "TRANSDATA"),
        ("21", "--encoding ASCII --table-room needed", "RECORD"),
    ]:
        data = find(SAMPLES, f"test{test}_data/*").read_bytes()
        copybook = find(SAMPLES, f"test{test}_*.cob")
        every_form = test in ("1", "6")
        yield Case(
            f"cobrix-{test}", copybook, flags.split(), [data], f"/file/{evident}", every_form
        )


def check(case: Case) -> None:
    start, value_count, array_count = time.monotonic(), 0, 0
    with tempfile.TemporaryDirectory() as folder:
        parser = Path(folder) / "parser"
        dfdl("save-parser", "--quiet", "--no-optimize", *case.flags, case.schema, parser)
        for number, data in enumerate(case.inputs, 1):
            source = Input(parser, Path(folder) / f"{case.name}-{number}")
            source.data.write_bytes(data)
            whole = Document(source)
            whole.check_evident(case.evident)
            for way in whole.arrays():
                whole.check_array(way, case.every_form)
                array_count += 1
            value_count += whole.value_count
        if case.check_more:
            case.check_more(source)
    seconds = time.monotonic() - start
    print(f"{case.name}: {value_count} values, {array_count} arrays, {seconds:.0f} s", flush=True)


def main() -> None:
    types = Path(__file__).with_name("types.dfdl.xsd")
    cases = [*formats(), Case("types", types, [], [kinds.data()], None, True, check_types)]
    if SAMPLES.is_dir():
        cases += copybooks()
    else:
        print(f"skipping the copybooks, since there is no {SAMPLES}")
    cases = [case for case in cases if case.name in sys.argv[2:] or not sys.argv[2:]]
    require(bool(cases), "no case has such a name")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(check, cases))


if __name__ == "__main__":
    main()
