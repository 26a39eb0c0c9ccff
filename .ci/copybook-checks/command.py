"""Runs the dfdl command that the variable DFDL names."""

import json
import os
import subprocess
import sys


def convert(direction, copybook, flags, given):
    words = [os.environ["DFDL"], direction, "--quiet", "--no-optimize", "-I", "json"]
    words += [str(copybook), *flags.split()]
    done = subprocess.run(words, input=given, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"FAILED: {' '.join(words)}\n{done.stderr.decode()}")
    return done.stdout


def read_and_write(copybook, flags, data):
    """Gives the records of a file, and the bytes that they unparse to."""
    infoset = convert("parse", copybook, flags, data)
    written = convert("unparse", copybook, flags, infoset)
    if written != data and convert("parse", copybook, flags, written) != infoset:
        sys.exit(f"FAILED: {copybook} {flags}: what was written has other values")
    (records,) = [part for part in json.loads(infoset)["file"].values() if isinstance(part, list)]
    # A descriptor word puts an element around each record.
    if "--records rdw" in flags:
        records = [content for record in records for content in record.values()]
    return records, written


def require(is_true, complaint):
    if not is_true:
        sys.exit(f"FAILED: {complaint}")
