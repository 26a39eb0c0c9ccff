"""Reads any format that a DFDL schema or a COBOL copybook describes, as an Arrow table.

    packets = dfdl.read("pcap.dfdl.xsd", "capture.pcap", rows="/capture/packet")
    duckdb.sql("SELECT count(*) FROM packets")

The work is done by the `dfdl` command in a child process, so no file can bring down this one.
"""

from dfdl._errors import (
    DataError,
    Error,
    LimitError,
    SchemaError,
    SchemaWarning,
    SystemFailure,
    UsageError,
    ValidationError,
)
from dfdl._options import SchemaOptions
from dfdl._parser import save_parser
from dfdl._table import Reject, Table, read

__all__ = [
    "DataError",
    "Error",
    "LimitError",
    "Reject",
    "SchemaError",
    "SchemaOptions",
    "SchemaWarning",
    "SystemFailure",
    "Table",
    "UsageError",
    "ValidationError",
    "read",
    "save_parser",
]
