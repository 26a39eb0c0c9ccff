"""The exceptions, one for each kind of error that the command reports."""


class Error(Exception):
    """The base of this package's exceptions.

    Attributes:
        message: What went wrong, and where.
        path: The element that it concerns, such as `/file/record[3]/amount`, or `None`.
        offset: Where in the data, in bytes from the start, or `None`.
    """

    def __init__(self, message: str, path: str | None = None, offset: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = path
        self.offset = offset


class SchemaError(Error):
    """The schema or the copybook is wrong."""


class DataError(Error):
    """The data does not fit the schema, or a value does not fit its column."""


class ValidationError(DataError):
    """The data fits the schema but is not valid."""


class LimitError(DataError):
    """The data takes more work, memory or rejected rows than are allowed."""


class UsageError(Error, ValueError):
    """An option is wrong, or one is missing."""


class SystemFailure(Error):
    """A file or a saved parser cannot be used, a tool is missing, or the command was killed."""


class SchemaWarning(UserWarning):
    """The schema or the copybook can be used, but may not mean what was intended."""
