"""The pages that dfdl-runtime carries, and where they depart from ICU.

docs/encodings.md gives the reason for each departure.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from mapping import BYTES, SHIFT_IN, SHIFT_OUT, Mapping, read_mapping

Change = Callable[[Mapping], None]


@dataclass
class Page:
    name: str
    # The converter that the table starts from, if ICU does not have it under `name`.
    source: str | None = None
    changes: list[Change] = field(default_factory=list)
    # Names and CCSIDs besides those that ICU has. They win over ICU's for any other page.
    aliases: str = ""
    # For a page with shift bytes, the file of its double-byte half if it shares one.
    double_bytes: str | None = None


def assign(characters: dict[int, str]) -> Change:
    def change(mapping: Mapping) -> None:
        for code, text in characters.items():
            mapping.assign(code.to_bytes(1 if code < 0x100 else 2), text)

    return change


def write_like(models: dict[str, str]) -> Change:
    """Writes each key with the code of its value, which is the character that reading gives."""
    return lambda mapping: mapping.encoded.update(
        {text: mapping.encoded[model] for text, model in models.items()}
    )


def remove_c1_controls(mapping: Mapping) -> None:
    for code in BYTES[0x80:0xA0]:
        if mapping.decoded.get(code) == chr(code[0]):
            mapping.remove(code)


def keep_single_bytes(mapping: Mapping) -> None:
    half = mapping.single_bytes()
    mapping.decoded, mapping.encoded, mapping.lengths = half.decoded, half.encoded, {}
    for shift in [SHIFT_OUT, SHIFT_IN]:
        mapping.assign(shift, shift.decode())


def keep_double_bytes(mapping: Mapping) -> None:
    half = mapping.double_bytes()
    mapping.decoded, mapping.encoded = half.decoded, half.encoded


def adopt_gb18030_2022(mapping: Mapping) -> None:
    """That edition swaps the codes of 18 characters with those of their private-use stand-ins."""
    codes = [*range(0xA6D9, 0xA6E0), 0xA6EC, 0xA6ED, 0xA6F3]
    codes += [0xFE59, 0xFE61, 0xFE66, 0xFE67, 0xFE6D, 0xFE7E, 0xFE90, 0xFEA0]
    points = [0xFE10, 0xFE12, 0xFE11, *range(0xFE13, 0xFE1A), *range(0x9FB4, 0x9FBC)]
    for code, point in zip(codes, points, strict=True):
        long_code, stand_in = mapping.encoded[chr(point)], mapping.decoded[code.to_bytes(2)]
        mapping.assign(long_code, stand_in)
        mapping.assign(code.to_bytes(2), chr(point))


ASCII_CONTROLS = assign({byte: chr(byte) for byte in [0x1A, 0x1C, 0x7F]})
JIS_ROMAN = write_like({"¥": "\\", "\u203e": "~", "\u2212": "\uff0d"})
JIS_SYMBOLS = write_like(
    {
        "¢": "\uffe0",
        "£": "\uffe1",
        "¬": "\uffe2",
        "\u2014": "\u2015",
        "\u2016": "\u2225",
        "\u301c": "\uff5e",
    }
)
# ICU has neither of these pages.
LATIN_9_EBCDIC = assign(
    dict(zip(b"\x4a\x6a\x9d\x9f\xb0\xb7\xb8\xb9\xba\xbb\xbe", "ÝŠž€¢ŒœŸ¬šŽ", strict=True))
)
LATIN_10 = assign(dict(enumerate(bytes(range(256)).decode("iso8859_16"))))

_EBCDIC = [273, 277, 278, 280, 284, 285, 290, 297, 420, 424, 500, 870, 871, 875]
_EBCDIC += [1025, 1047, 1112, 1122, 1123, 1153, 1154, 1155]
_DOS = [737, 775, 850, 855, 857, 860, 861, 862, 863, 864, 865, 866, 869, 874]

PAGES = [
    Page("IBM037"),
    *(Page(f"IBM{ccsid}") for ccsid in _EBCDIC),
    *(Page(f"IBM0{ccsid}") for ccsid in range(1140, 1150)),
    Page("IBM-Thai"),
    Page("IBM00924", "IBM1047", [LATIN_9_EBCDIC], "924 ebcdic-Latin9--euro"),
    Page("IBM1026", changes=[assign({0x9A: "ª"})]),
    Page("IBM1027", "IBM939", [keep_single_bytes], "1027"),
    *(Page(f"ISO-8859-{part}") for part in [2, 3, 4, 5, 9, 11, 13, 14, 15]),
    Page("ISO-8859-6", aliases="ISO-8859-6-E ISO-8859-6-I csISO88596E csISO88596I"),
    Page("ISO-8859-7", aliases="813"),
    Page("ISO-8859-8", aliases="916 csISO88598E csISO88598I"),
    Page("ISO-8859-10", aliases="919"),
    Page("ISO-8859-16", "ISO-8859-2", [LATIN_10], "iso-ir-226 ISO_8859-16:2001 latin10 l10"),
    Page("TIS-620", "ISO-8859-11", [remove_c1_controls], "tis620.2533"),
    Page("windows-874", changes=[remove_c1_controls]),
    *(
        Page(f"windows-{number}", None, [remove_c1_controls], f"{number} {number + 4096}")
        for number in range(1250, 1259)
    ),
    Page("IBM437", changes=[ASCII_CONTROLS, assign({0xE6: "\u00b5"})]),
    Page("IBM852", changes=[ASCII_CONTROLS, assign({0xAA: "¬"})]),
    Page("IBM00858", changes=[ASCII_CONTROLS]),
    *(Page(f"IBM{ccsid}", changes=[ASCII_CONTROLS]) for ccsid in _DOS),
    Page("KOI8-R"),
    Page("KOI8-U"),
    Page("macintosh", aliases="1275"),
    Page("x-mac-cyrillic", aliases="1283"),
    Page("windows-31j", changes=[ASCII_CONTROLS, JIS_ROMAN]),
    Page(
        "Shift_JIS",
        "windows-31j",
        [ASCII_CONTROLS, JIS_ROMAN, JIS_SYMBOLS],
        "MS_Kanji SJIS x-sjis",
    ),
    Page("EUC-JP", changes=[remove_c1_controls, JIS_ROMAN, JIS_SYMBOLS]),
    Page(
        "EUC-KR",
        "IBM970",
        [remove_c1_controls, assign({0xA2E6: "€", 0xA2E7: "®", 0xA2E8: "\u327e"})],
        "windows-51949",
    ),
    Page("windows-949"),
    Page("GB2312", "IBM1383", [remove_c1_controls, assign({0xA3A7: "\uff07"})], "EUC-CN"),
    Page("GBK", aliases="936"),
    Page("GB18030", changes=[adopt_gb18030_2022], aliases="5488 54936"),
    Page("Big5"),
    Page("Big5-HKSCS"),
    *(Page(f"IBM{ccsid}") for ccsid in [942, 943, 954, 970, 1363, 1383, 1386, 33722]),
    *(Page(f"IBM{ccsid}", changes=[ASCII_CONTROLS]) for ccsid in [949, 950]),
    Page("IBM300", "IBM930", [keep_double_bytes], "300"),
    *(Page(f"IBM{ccsid}", double_bytes="IBM300") for ccsid in [930, 939]),
    *(Page(f"IBM{ccsid}", double_bytes="IBM16684") for ccsid in [1390, 1399]),
    *(Page(f"IBM{ccsid}") for ccsid in [933, 935, 937, 1364, 1388]),
]


def build_mapping(page: Page) -> Mapping:
    mapping = read_mapping(page.source or page.name)
    for change in page.changes:
        change(mapping)
    mapping.make_writable()
    return mapping
