"""The binary forms of the tables. The runtime's type of the same name describes each."""

import struct
from itertools import groupby

from mapping import BYTES, Mapping

UNASSIGNED = "\ufffd"


def pack_sparse_map(entries: dict[int, int]) -> bytes:
    keys = sorted(entries)
    blocks, first_index = [], 0
    for number, members in groupby(keys, lambda key: key >> 8):
        bitmap = sum(1 << (key & 0xFF) for key in members)
        blocks.append(struct.pack("<II", number, first_index) + bitmap.to_bytes(32, "little"))
        first_index += bitmap.bit_count()
    value_bytes = (max(entries.values(), default=0).bit_length() + 7) // 8
    values = [entries[key].to_bytes(value_bytes, "little") for key in keys]
    return b"".join([struct.pack("<HHB", len(blocks), len(keys), value_bytes), *blocks, *values])


def pack_code_page(mapping: Mapping) -> bytes:
    characters = [ord(mapping.decoded.get(byte, UNASSIGNED)) for byte in BYTES]
    low_bytes, high_bytes = bytearray(256), bytearray(256)
    for text, code in sorted(mapping.encoded.items()):
        point = ord(text)
        if mapping.decoded[code] != text or (code[0] == 0) != (point == 0):
            raise ValueError(f"U+{point:04X} does not fit the layout of a single-byte page")
        if point < 0x100:
            low_bytes[point] = code[0]
        else:
            slots = ((point + step) % 256 for step in range(256))
            high_bytes[next(slot for slot in slots if not high_bytes[slot])] = code[0]
    ascii_bytes = bytes(min(point, 0x80) for point in characters)
    return struct.pack("<256H", *characters) + ascii_bytes + low_bytes + high_bytes


def _pack_directions(mapping: Mapping, length: int) -> bytes:
    """The two maps for the texts of `length` characters. GB18030's long codes are left out."""

    def number(text: str) -> int:
        return ord(text) if length == 1 else int.from_bytes(text.encode("utf-16-be"))

    def fits(text: str, code: bytes) -> bool:
        return len(text) == length and len(code) < 4

    decoded = {int.from_bytes(c): number(t) for c, t in mapping.decoded.items() if fits(t, c)}
    encoded = {number(t): int.from_bytes(c) for t, c in mapping.encoded.items() if fits(t, c)}
    return pack_sparse_map(decoded) + pack_sparse_map(encoded)


def pack_double_byte(mapping: Mapping) -> bytes:
    return _pack_directions(mapping, 1) + _pack_directions(mapping, 2)


def _pack_long_ranges(mapping: Mapping) -> bytes:
    """GB18030's four-byte codes, as ranges in which codes and characters rise together."""
    ranges: list[list[int]] = []
    for code, text in sorted((c, t) for t, c in mapping.encoded.items() if len(c) == 4):
        index = ((code[0] - 0x81) * 10 + code[1] - 0x30) * 1260 + (code[2] - 0x81) * 10
        index += code[3] - 0x30
        if ranges and (index - ranges[-1][0] == ord(text) - ranges[-1][1] == ranges[-1][2]):
            ranges[-1][2] += 1
        else:
            ranges.append([index, ord(text), 1])
    if ranges:
        # The last range goes on through the planes that were not read.
        ranges[-1][2] = 0x110000 - ranges[-1][1]
    return b"".join(struct.pack("<III", *fields) for fields in ranges)


def pack_multi_byte(mapping: Mapping) -> bytes:
    if any(len(text) > 1 for text in mapping.encoded):
        raise ValueError("only a double-byte table has room for a code of two characters")
    lengths = bytes(mapping.lengths.get(byte, 1) for byte in range(256))
    return lengths + _pack_directions(mapping, 1) + _pack_long_ranges(mapping)


def pack_shifted(mapping: Mapping, narrow_substitutes: list[str]) -> bytes:
    members = dict.fromkeys(map(ord, narrow_substitutes), 0)
    return pack_code_page(mapping.single_bytes()) + pack_sparse_map(members)
