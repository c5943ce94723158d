"""The one error that bad input raises, and the one that a failing solver does."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used; the message is one line that names the place and the cause."""


class NeedsStart(InputError):
    """Dates or hours were given to a recipe that has no start to count them from."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise (NeedsStart if isinstance(error, NeedsStart) else InputError)(f"{place}: {error}") from None


class SolverError(RuntimeError):
    """The LP solver cannot do its work. Searching on without it would only look slow."""
