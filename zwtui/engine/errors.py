"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used; the message is one line that names the place and the cause."""
