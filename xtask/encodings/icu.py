"""ICU's converters and their aliases, from the shared library."""

import ctypes
import sys
from typing import Any

VERSION = 72
_TRUNCATED_CHARACTER = 11
_UNITS = "utf-16-le" if sys.byteorder == "little" else "utf-16-be"
_LIBRARY = ctypes.CDLL(f"libicuuc.so.{VERSION}")


def _call(name: str, result: Any, *arguments: object) -> tuple[Any, int]:
    """Calls a function that ends with a status parameter. A status above zero is a failure."""
    function = getattr(_LIBRARY, f"{name}_{VERSION}")
    function.restype = result
    status = ctypes.c_int(0)
    return function(*arguments, ctypes.byref(status)), status.value


class Converter:
    """A converter that fails on what it cannot map, unless it is told to substitute."""

    def __init__(self, name: str, *, substitutes: bool = False) -> None:
        handle, status = _call("ucnv_open", ctypes.c_void_p, name.encode())
        if status > 0:
            raise LookupError(f"ICU has no converter named {name}")
        self._handle = ctypes.c_void_p(handle)
        self._buffer = ctypes.create_string_buffer(64)
        for direction in [] if substitutes else ["To", "From"]:
            stop = _LIBRARY[f"UCNV_{direction.upper()}_U_CALLBACK_STOP_{VERSION}"]
            _call(f"ucnv_set{direction}UCallBack", None, self._handle, stop, None, None, None)

    def name(self) -> str:
        return str(_call("ucnv_getName", ctypes.c_char_p, self._handle)[0].decode())

    def _decode_units(self, code: bytes) -> tuple[int, int]:
        return _call("ucnv_toUChars", ctypes.c_int, self._handle, self._buffer, 32, code, len(code))

    def decode(self, code: bytes) -> str | None:
        length, status = self._decode_units(code)
        return None if status > 0 else self._buffer.raw[: 2 * length].decode(_UNITS)

    def is_incomplete(self, code: bytes) -> bool:
        return self._decode_units(code)[1] == _TRUNCATED_CHARACTER

    def encode(self, text: str) -> bytes | None:
        units = text.encode(_UNITS)
        length, status = _call(
            "ucnv_fromUChars", ctypes.c_int, self._handle, self._buffer, 64, units, len(units) // 2
        )
        return None if status > 0 else self._buffer.raw[:length]


def list_aliases(name: str) -> list[str]:
    """The names that open the same converter as `name`. Some are listed under several."""
    own = Converter(name).name()
    count = _call("ucnv_countAliases", ctypes.c_uint16, own.encode())[0]
    listed = (_call("ucnv_getAlias", ctypes.c_char_p, own.encode(), i)[0] for i in range(count))
    return [alias.decode() for alias in listed if Converter(alias.decode()).name() == own]
