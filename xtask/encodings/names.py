"""The names and numbers by which each encoding is found."""

import re

from icu import list_aliases
from pages import PAGES

# These need no table. The runtime names the forms of Unicode itself.
BUILT_IN = {
    "Encoding::Ascii": list_aliases("US-ASCII"),
    "Encoding::Latin1": list_aliases("ISO-8859-1"),
}
# As in the runtime's names.rs, where a number with one of these needs no row of its own.
NUMBERED = re.compile(r"(|CCSID|IBM|CP|WINDOWS|MS|CSIBM|XIBM|XWINDOWS)(\d+)")
MICROSOFT_PREFIXES = ["WINDOWS", "MS", "XWINDOWS"]
# The names of ICU's own files, and those that it gives to a page that only resembles theirs.
UNWANTED = re.compile(r"_[PX]1|_V[A-Z]|^(windows-|macos-|iso-8859_|euc-).+-[\d.]+$|Detect|0213")


def make_key(name: str) -> str:
    return re.sub("[-_]", "", name).upper()


def make_constant(name: str) -> str:
    return name.replace("-", "_").upper()


def _assign_keys() -> dict[str, str]:
    """The constant for each key. Later assignments win."""
    names = [(name, constant) for constant, aliases in BUILT_IN.items() for name in aliases]
    for page in PAGES:
        if page.source is None:
            aliases = [name for name in list_aliases(page.name) if not UNWANTED.search(name)]
            names += [(name, make_constant(page.name)) for name in aliases]
    for page in PAGES:
        # IANA gives every page an alias that starts with "cs", and ICU lacks the newer ones.
        own = [page.name, f"cs{page.name}", *page.aliases.split()]
        names += [(name, make_constant(page.name)) for name in own]
    return {make_key(name): constant for name, constant in names}


def list_names() -> tuple[dict[str, str], dict[int, str]]:
    """The constants by key, and by CCSID."""
    keys = _assign_keys()
    numbered = [
        (match[1], int(match[2]), key) for key in keys if (match := NUMBERED.fullmatch(key))
    ]
    ccsids = {number: keys[key] for prefix, number, key in numbered if prefix in ["", "IBM"]}
    for prefix, number, key in numbered:
        if ccsids.get(number) == keys[key]:
            del keys[key]
        elif prefix == "WINDOWS" and number in ccsids:
            keys.update({f"{other}{number}": keys[key] for other in MICROSOFT_PREFIXES})
    return keys, ccsids
