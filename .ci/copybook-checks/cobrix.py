"""Compares our values for Cobrix's samples with the rows that Cobrix reads from them."""

import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from command import read_and_write, require

SAMPLES = Path(sys.argv[1])
OWN_COLUMNS = {"File_Id", "Record_Id", "Record_Byte_Length", "Seg_Id0", "Seg_Id1"}


@dataclass
class Sample:
    test: str
    flags: str = ""
    # The branches that a record may lack. Cobrix shows them all.
    branches: str = ""
    # The test whose copybook and expected rows apply.
    like: str = ""
    order: Callable = None
    # Whether a byte of the data may be written as another, since it is not canonical.
    may_change: Callable = lambda old, new: False


def changes_in_test_6(old, new):
    is_sign_in_unsigned_packed = old & 0x0F == 0x0C and new == old | 0x0F
    is_plus_for_minus_picture = (old, new) == (0x4E, 0x40)
    return is_sign_in_unsigned_packed or is_plus_for_minus_picture


SEGMENTS = (
    " --records rdw --length-counts data"
    " --branch STATIC-DETAILS:SEGMENT-ID=C --branch CONTACTS:SEGMENT-ID=P"
    " --branch TAXPAYER-STR:TAXPAYER-TYPE=A --branch TAXPAYER-NUM:TAXPAYER-TYPE=N"
    " --padding low-values"
)
LITTLE_ENDIAN = " --length-word 00LL --length-order little"
SEGMENT_BRANCHES = "STATIC_DETAILS CONTACTS TAXPAYER_STR TAXPAYER_NUM"

CASES = [
    Sample("1", branches="COMPANY_ID_STR ACCOUNT_TYPE_X"),
    Sample("1", "--branch COMPANY-ID-STR --branch ACCOUNT-TYPE-X", "COMPANY_ID_NUM ACCOUNT_TYPE_N"),
    Sample("3"),
    Sample("4", "--encoding ASCII" + SEGMENTS + LITTLE_ENDIAN, SEGMENT_BRANCHES),
    Sample("5", SEGMENTS + LITTLE_ENDIAN, SEGMENT_BRANCHES),
    Sample("5b", SEGMENTS, SEGMENT_BRANCHES, like="5"),
    Sample("6", "--floats ieee", order=lambda row: int(row["ID"]), may_change=changes_in_test_6),
    Sample("7", branches="CONTACT_PERSON", order=lambda row: Decimal(row["AMOUNT"])),
    Sample(
        "7",
        "--branch CONTACT_PERSON --padding low-values",
        order=lambda row: Decimal(row["AMOUNT"]),
    ),
    Sample(
        "13a",
        "--header-bytes 10 --trailer-bytes 12",
        order=lambda row: (row["COMPANY-ID"], Decimal(row["AMOUNT"])),
    ),
    Sample("21", "--encoding ASCII --table-room needed"),
]


def find(pattern):
    (path,) = SAMPLES.glob(pattern)
    return path


def read_expected(test):
    text = find(f"*_expected/test{test}.txt").read_text()
    text = text if text.startswith("[") else f"[{','.join(text.splitlines())}]"
    rows = json.loads(text, parse_float=Decimal)
    # One test keeps the level-01 item as a column.
    return [next(iter(row.values())) if len(row) == 1 else row for row in rows]


def is_same_value(ours, theirs):
    if isinstance(theirs, str):
        # Cobrix drops control characters, and trims both ends.
        return "".join(c for c in ours if c.isprintable()).strip() == theirs
    if ours is None:
        return theirs == 0
    return Decimal(ours) == theirs or "E" in ours and float(ours) == float(theirs)


def compare(ours, theirs, branches, path):
    """Gives the number of values that were compared."""
    if isinstance(theirs, list):
        require(len(ours) == len(theirs), f"{path} has {len(ours)} items, not {len(theirs)}")
        return sum(
            compare(*pair, branches, f"{path}[{i}]")
            for i, pair in enumerate(zip(ours, theirs, strict=True))
        )
    if not isinstance(theirs, dict):
        require(is_same_value(ours, theirs), f"{path} is {ours!r}, not {theirs!r}")
        return 1
    ours = {name.replace("-", "_"): value for name, value in ours.items()}
    for name in ours.keys() - theirs.keys():
        # Cobrix leaves out fillers, groups of them, and text that is empty.
        is_left_out = name.startswith(("FILL", "unused")) or is_same_value(ours[name], "")
        require(is_left_out, f"{path}/{name} is {ours[name]!r}, and Cobrix has none")
    for name in theirs.keys() - ours.keys() - OWN_COLUMNS:
        require(name in branches or theirs[name] == [], f"{path}/{name} is missing")
    shared = ours.keys() & theirs.keys()
    return sum(compare(ours[name], theirs[name], branches, f"{path}/{name}") for name in shared)


def check(sample):
    test = sample.like or sample.test
    data = find(f"test{sample.test}_data/*").read_bytes()
    records, written = read_and_write(find(f"test{test}_*.cob"), sample.flags, data)
    expected = read_expected(test)
    rows = sorted(records, key=sample.order) if sample.order else records
    count = compare(rows[: len(expected)], expected, sample.branches.split(), f"test {sample.test}")
    require(count >= len(expected), f"test {sample.test} compares too little")

    require(len(written) == len(data), f"test {sample.test} unparses to {len(written)} bytes")
    changes = [
        (offset, old, new)
        for offset, (old, new) in enumerate(zip(data, written, strict=True))
        if old != new
    ]
    for offset, old, new in changes:
        require(
            sample.may_change(old, new),
            f"test {sample.test}: byte {offset} was {old:02X}, is {new:02X}",
        )
    print(
        f"test {sample.test}: {len(records)} records, {count} values agree, "
        f"{len(changes)} bytes change"
    )


for case in CASES:
    check(case)
