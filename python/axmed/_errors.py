"""The exceptions and the warning that axmed raises. Messages put the names of parameters in backquotes."""


class Error(Exception):
    """The base of axmed's errors."""


class InputError(Error, ValueError):
    """A malformed file, or an argument that makes no sense or is not supported."""


class LimitError(Error):
    """The request is valid, but answering it would exceed a limit on memory or size. This never means "no"."""


class Cancelled(LimitError):
    """The time ran out."""


class SystemFailure(Error, OSError):
    """A write failed, or an outside tool is missing or failed."""


class Note(UserWarning):
    """A warning that something was assumed, or could not be done as asked."""
