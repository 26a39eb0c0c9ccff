"""The schemas of the tests, and data for them."""

import os
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
EXAMPLES = CHECKOUT / "python" / "examples"
SURVEY = Path(__file__).resolve().with_name("survey.dfdl.xsd")
ROWS = "/survey/reading"
HEADER = b"north\n"

_FIELDS = {
    "level": 7,
    "serial": 2**64 - 1,
    "sky": 1,
    "mass": "12345678901234567890123456789012345.0123456789",
    "day": "2024-02-29",
    "clock": "23:59:58.125",
    # Clocks in New York skipped this time.
    "local": "2024-03-10 02:30",
    "zoned": "2024-03-10 02:30+0100",
    "note": "é",
    "wind": "~1;65535",
}


def reading(number, **changes):
    values = [number, *(_FIELDS | changes).values()]
    return ",".join(str(value) for value in values if value is not None).encode() + b"\n"


def survey(numbers, bad=()):
    """A file with a reading for each number. Those in `bad` have a level that is no number."""
    good, wrong = (reading("", level=level) for level in (7, "x"))
    return HEADER + b"".join(b"%d%s" % (n, wrong if n in bad else good) for n in numbers)


def path_without_rust():
    folders = os.environ["PATH"].split(os.pathsep)
    has_rust = [f for f in folders if any(Path(f, tool).exists() for tool in ("cargo", "rustc"))]
    return os.pathsep.join(folder for folder in folders if folder not in has_rust)
