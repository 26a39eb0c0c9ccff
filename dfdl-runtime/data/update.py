#!/usr/bin/env python3
"""Rebuilds languages.tsv and zones.tsv from the Unicode CLDR, which is under LICENSE-UNICODE.

    npm install --prefix DIR cldr-core@48 cldr-dates-full@48 cldr-bcp47@48
    python3 update.py DIR

Keys are in lower case and rows are sorted by their UTF-8 bytes, for binary search.
"""

import json
import sys
from pathlib import Path
from typing import Any

MODULES = Path(sys.argv[1]) / "node_modules"
HERE = Path(__file__).parent


def load(path: str) -> Any:
    return json.loads((MODULES / path).read_text(encoding="utf-8"))


def write(name: str, rows: dict[str, str]) -> None:
    lines = sorted(f"{key}\t{row}\n".encode() for key, row in rows.items())
    (HERE / name).write_bytes(b"".join(lines))


def names(tag: str) -> str:
    """The columns that `CalendarNames::find` reads."""
    dates = load(f"cldr-dates-full/main/{tag}/ca-gregorian.json")["main"][tag]["dates"]
    calendar = dates["calendars"]["gregorian"]
    widths = ["abbreviated", "wide", "narrow"]
    months = [str(month) for month in range(1, 13)]
    days = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"]
    columns = [(calendar["months"]["format"][width], months) for width in widths]
    columns += [(calendar["days"]["format"][width], days) for width in widths + ["short"]]
    columns += [
        (calendar["eras"][width], ["0", "1"]) for width in ["eraAbbr", "eraNames", "eraNarrow"]
    ]
    periods = calendar["dayPeriods"]["format"]
    columns += [(periods[width], ["am", "pm"]) for width in ["abbreviated", "narrow"]]
    return "\t".join("|".join(table[key] for key in keys) for table, keys in columns)


def languages() -> dict[str, str]:
    tags = sorted(path.name for path in (MODULES / "cldr-dates-full/main").iterdir())
    rows = {tag.lower(): names(tag) for tag in tags}
    # A region can imply a script: zh-TW is zh-Hant.
    likely = load("cldr-core/supplemental/likelySubtags.json")["supplemental"]["likelySubtags"]
    for tag, full in likely.items():
        parts = full.lower().split("-")
        row = rows.get("-".join(parts)) or rows.get("-".join(parts[:2]))
        if row and tag.lower() == f"{parts[0]}-{parts[2]}":
            rows.setdefault(tag.lower(), row)

    def inherited(tag: str) -> str:
        parent = tag.rpartition("-")[0]
        return parent and (rows.get(parent) or inherited(parent))

    return {tag: row for tag, row in rows.items() if row != inherited(tag)}


def zones() -> dict[str, str]:
    """English names: each with s, d or g for standard, daylight or generic time, and its zone."""
    rows: dict[str, str] = {}

    def add(entry: Any, zone: str) -> None:
        for width in ["long", "short"]:
            for kind in ["standard", "daylight", "generic"]:
                if name := entry.get(width, {}).get(kind):
                    rows.setdefault(name.lower(), f"{kind[0]}\t{zone}")

    english = load("cldr-dates-full/main/en/timeZoneNames.json")["main"]["en"]["dates"][
        "timeZoneNames"
    ]
    for entry in load("cldr-core/supplemental/metaZones.json")["supplemental"]["metaZones"][
        "metazones"
    ]:
        if entry["mapZone"]["_territory"] == "001":
            add(english["metazone"].get(entry["mapZone"]["_other"], {}), entry["mapZone"]["_type"])
    for short_id, entry in load("cldr-bcp47/bcp47/timezone.json")["keyword"]["u"]["tz"].items():
        if not isinstance(entry, dict) or "_alias" not in entry:
            continue
        first = entry["_alias"].split()[0]
        zone = "Etc/UTC" if short_id == "unk" else entry.get("_iana", first)
        own = english["zone"]
        for part in first.split("/"):
            own = own.get(part, {})
        add(own, zone)
        rows.setdefault(short_id, f"g\t{zone}")
        if "/" in zone and (short_id == "unk" or not zone.startswith("Etc/")):
            city = own.get("exemplarCity", zone.rpartition("/")[2].replace("_", " "))
            rows.setdefault(city.lower(), f"g\t{zone}")
    rows["unknown city"] = "g\tEtc/UTC"
    return rows


write("languages.tsv", languages())
write("zones.tsv", zones())
(HERE / "LICENSE-UNICODE").write_bytes((MODULES / "cldr-core/LICENSE").read_bytes())
