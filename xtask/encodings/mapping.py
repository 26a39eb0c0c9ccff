"""What the codes of a page mean, as read from ICU."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from icu import Converter

SHIFT_OUT = b"\x0e"
SHIFT_IN = b"\x0f"
BYTES = [bytes([byte]) for byte in range(256)]
# No page has a character beyond these planes, but for the one range of GB18030.
CHARACTERS = [chr(point) for point in range(0x30000) if not 0xD800 <= point < 0xE000]


@dataclass
class Mapping:
    """Both directions of a page. A few codes stand for two characters."""

    decoded: dict[bytes, str] = field(default_factory=dict)
    encoded: dict[str, bytes] = field(default_factory=dict)
    # The length of the code that each byte starts, where that is more than 1.
    lengths: dict[int, int] = field(default_factory=dict)

    def remove(self, code: bytes) -> None:
        text = self.decoded.pop(code, None)
        if text is not None and self.encoded.get(text) == code:
            del self.encoded[text]

    def assign(self, code: bytes, text: str) -> None:
        self.remove(code)
        self.decoded[code] = text
        self.encoded[text] = code

    def make_writable(self) -> None:
        """Gives a code to each character that can be read but not written."""
        for code, text in sorted(self.decoded.items()):
            self.encoded.setdefault(text, code)

    def single_bytes(self) -> "Mapping":
        return Mapping(
            {code: text for code, text in self.decoded.items() if len(code) == 1},
            {text: code for text, code in self.encoded.items() if len(code) == 1},
        )

    def double_bytes(self) -> "Mapping":
        """The codes of a page that lie between its shift bytes."""
        return Mapping(
            {code[1:3]: text for code, text in self.decoded.items() if len(code) == 4},
            {text: code[1:3] for text, code in self.encoded.items() if len(code) == 4},
        )


def _list_codes(converter: Converter, start: bytes = b"") -> Iterator[bytes]:
    """Every sequence of bytes that the converter takes as complete, assigned or not."""
    for byte in BYTES:
        if not converter.is_incomplete(start + byte):
            yield start + byte
        # Four-byte codes from 0x85 on are unassigned, or follow the order of Unicode.
        elif len(start) != 1 or start < b"\x85" or not byte.isdigit():
            yield from _list_codes(converter, start + byte)


def read_mapping(name: str) -> Mapping:
    converter, mapping = Converter(name), Mapping()
    codes = list(_list_codes(converter))
    if converter.decode(SHIFT_OUT) == "":
        halves = BYTES[0x40:]
        codes += [SHIFT_OUT + lead + trail + SHIFT_IN for lead in halves for trail in halves]
    for code in codes:
        if text := converter.decode(code):
            mapping.decoded[code] = text
        if len(code) > 1 and (text or code[0] not in mapping.lengths):
            # The second byte, not the first, tells a four-byte code from a two-byte one.
            mapping.lengths[code[0]] = 3 if text and len(code) == 3 else 2
    is_single_byte = not mapping.lengths
    pairs = [text for text in mapping.decoded.values() if len(text) > 1]
    for text in (CHARACTERS[:0xF800] if is_single_byte else CHARACTERS) + pairs:
        if encoded := converter.encode(text):
            mapping.encoded[text] = encoded
    return mapping


def list_narrow_substitutes(name: str) -> list[str]:
    """The unmappable characters that a page with shift bytes replaces with a single byte."""
    strict, lenient = Converter(name), Converter(name, substitutes=True)
    return [c for c in CHARACTERS if lenient.encode(c) == b"\x3f" and strict.encode(c) is None]
