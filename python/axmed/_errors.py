"""What the library throws, and warns of. A parameter that a message names stands in backquotes."""


class Error(Exception):
    """The base of axmed's errors."""


class InputError(Error, ValueError):
    """A malformed file, or an argument that makes no sense or is not supported."""


class LimitError(Error):
    """The question is sound, but answering it would pass a limit on memory or size. This never means "no"."""


class Cancelled(LimitError):
    """The time ran out."""


class SystemFailure(Error, OSError):
    """A write failed, or an outside tool is missing or failed."""


class Note(UserWarning):
    """Something was assumed, or could not be done as asked."""
