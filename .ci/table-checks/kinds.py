"""The data of types.dfdl.xsd, and the Arrow type of each of its columns."""

import pyarrow as pa

COLOUR = pa.dictionary(pa.int32(), pa.string())


def list_of(item: pa.DataType, is_nillable: bool = False) -> pa.DataType:
    return pa.list_(pa.field("item", item, is_nillable))


def packed(digits: str) -> str:
    return bytes.fromhex(digits).decode("latin-1")


def struct(**children: pa.DataType) -> pa.DataType:
    return pa.struct(children.items())


PAYEE = struct(account=pa.int64(), first=pa.string(), last=pa.string(), nobody=pa.bool_())
BOX = struct(size=pa.int32(), note=struct(words=pa.string()))
LINE = pa.struct(
    [
        pa.field("cell", list_of(pa.decimal128(38, 1), is_nillable=True), False),
        pa.field("shade", list_of(COLOUR), False),
    ]
)
GRID = pa.struct([pa.field("line", list_of(LINE), False)])

NULLABLE = {"flag", "text", "money", "wide", "date", "box"}
# The rows take the texts of each column in turn.
COLUMNS: dict[str, tuple[pa.DataType, list[str]]] = {
    "i8": (pa.int8(), ["-128", "127"]),
    "i16": (pa.int16(), ["-32768", "32767"]),
    "i32": (pa.int32(), [str(-(2**31)), str(2**31 - 1)]),
    "i64": (pa.int64(), [str(-(2**63)), str(2**63 - 1)]),
    "u8": (pa.uint8(), ["0", "255"]),
    "u16": (pa.uint16(), ["0", "65535"]),
    "u32": (pa.uint32(), ["0", str(2**32 - 1)]),
    "u64": (pa.uint64(), ["0", str(2**64 - 1)]),
    "f32": (pa.float32(), ["1.1E0", "-0E0", "Inf", "NaN", "3.4E38"]),
    "f64": (pa.float64(), ["1E-1", "-Inf", "4.9E-324", "1.797E308"]),
    "flag": (pa.bool_(), ["y", "n", "~"]),
    "text": (pa.string(), ['a,"b"', "~", "", "\xe9\\\x01\t", "c\rd"]),
    "hex": (pa.binary(), ["\x00\xff", "ab"]),
    "blob": (pa.binary(), ["\xfe\x00|", "xyz"]),
    "colour": (COLOUR, ["7", "1", "3"]),
    "money": (pa.decimal128(38, 2), ["-0.05", "~", "9" * 36 + ".99", "7", "1.500"]),
    "faceted": (pa.decimal128(10, 3), ["9999999", "-0.001", "1234.5"]),
    "wide": (pa.decimal256(76, 0), ["9" * 76, "-" + "9" * 76, "~", "-1", str(2**127)]),
    "wideFraction": (pa.decimal256(39, 10), [packed("9" * 39 + "D"), packed("0" * 38 + "1C")]),
    "thousands": (pa.decimal128(8, 0), ["\x7f\xff", "\x80\x00", "\x00\x00"]),
    "tiny": (pa.decimal128(6, 6), ["\x7f", "\xff"]),
    "virtual": (pa.decimal128(5, 2), ["99999", "00010"]),
    "floating": (pa.decimal128(7, 3), ["9999", ".001", "-1.5"]),
    "anyDecimal": (pa.string(), ["-0.5", "1" * 50 + "." + "2" * 50, "100"]),
    "anyInteger": (pa.string(), ["-" + "8" * 90, "0"]),
    "date": (pa.date32(), ["0001-01-01", "~", "9999-12-31", "1969-12-31"]),
    "zonedDate": (pa.date32(), ["2024-02-29+14:00", "2024-02-29-12:00"]),
    "time": (pa.time64("us"), ["00:00:00.000001", "23:59:59.999999"]),
    "zonedTime": (pa.time64("us"), ["00:30+01:00", "23:30-05:45"]),
    "fineTime": (pa.time64("ns"), ["23:59:59.999999999", "00:00:00.000000001"]),
    "local": (pa.timestamp("us"), ["1969-12-31 23:59:59.999", "9999-12-31 23:59:59.001"]),
    "fine": (
        pa.timestamp("ns", "UTC"),
        ["1969-12-31 23:59:59.999999999+00:00", "2026-01-01 00:00:00.123456789+05:30"],
    ),
    "eastern": (pa.timestamp("us", "UTC"), ["2025-12-31 22"]),
    "implicit": (pa.timestamp("us"), ["2026-01-02T03:04:05"]),
    "epoch": (pa.timestamp("us", "UTC"), ["\x00\x00\x00\x01", "\xff\xff\xff\xff"]),
    "twin": (pa.int32(), ["1", "2"]),
    "payee": (PAYEE, ["#42", "@Ada,Byron", "!!"]),
    "twin_2": (pa.int32(), ["3", "4", "5"]),
    "box": (BOX, ["(1:fragile)", "", "(2)"]),
    "grid": (GRID, ["G[<1.5><~>17][][<~>]", "G", "G[2]", "G[<-0.1>]"]),
}

SCHEMA = pa.schema(pa.field(name, kind, name in NULLABLE) for name, (kind, _) in COLUMNS.items())


def row(index: int, **changed: str) -> str:
    texts = {name: texts[index % len(texts)] for name, (_, texts) in COLUMNS.items()} | changed
    return f"R{'|'.join(texts.values())}\n"


def file(*batches: str) -> bytes:
    return ("20260102\n" + "".join(f"B{batch}" for batch in batches)).encode("latin-1")


def data() -> bytes:
    rows = [row(index) for index in range(12)]
    return file("north\n=1.250\n" + "".join(rows[:7]), "empty\n", "~\n" + "".join(rows[7:]))


# Values that parse, and do not fit their columns.
MISFITS = [
    ("money", "1.005"),
    ("money", "1" + "0" * 36),
    ("faceted", "0.0001"),
    ("wide", "1" + "0" * 76),
    ("fine", "2263-01-01 00:00:00.000000000+00:00"),
    ("grid", "G[<0.25>]"),
]
