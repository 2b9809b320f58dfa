"""Why there is no answer."""


class Error(Exception):
    """A failure of premas. `position` is the line and the column, both from 1, of a fault in a text."""

    def __init__(self, message: str, position: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.position = position


class InputError(Error, ValueError):
    """The problem or an option cannot be used."""


class LimitError(Error):
    """A limit on time, memory or precision was reached."""


class NotFiniteError(Error):
    """There are infinitely many solutions, so no list has them. `free` are variables that may be given values."""

    dimension: int
    free: list[object]


class PremasWarning(UserWarning):
    """Something to know about how a problem was read, or about its answer."""
