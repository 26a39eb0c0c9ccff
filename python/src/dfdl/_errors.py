"""The exceptions, one for each kind of error that the command reports."""


class Error(Exception):
    """The base of this package's exceptions.

    Attributes:
        message: What went wrong.
        path: The element that it concerns, such as `/file/record[3]/amount`, or `None`.
        offset: Where in the data, in bytes from the start, or `None`.
    """

    def __init__(self, message: str, path: str | None = None, offset: int | None = None) -> None:
        super().__init__(message, path, offset)
        self.message = message
        self.path = path
        self.offset = offset

    def __str__(self) -> str:
        # Only this text crosses Arrow's C interface and the JVM, so it must tell the place too.
        places = [self.path, None if self.offset is None else f"byte {self.offset}"]
        place = " at ".join(filter(None, places))
        return f"{place}: {self.message}" if place else self.message


class SchemaError(Error):
    """The schema, the copybook or the saved parser is wrong."""


class DataError(Error):
    """The data does not fit the schema, or a value does not fit its column."""


class ValidationError(DataError):
    """The data fits the schema but is not valid."""


class LimitError(DataError):
    """The data takes more work, memory or rejected rows than are allowed."""


class UsageError(Error, ValueError):
    """An option is wrong, or one is missing."""


class SystemFailure(Error):
    """A file cannot be used, a tool is missing, or the command was killed."""


class SchemaWarning(UserWarning):
    """The schema or the copybook can be used, but may not mean what was intended."""
