"""The errors that lifetail raises."""


class LifetailError(Exception):
    """Base of every error of this library."""


class DataError(LifetailError, ValueError):
    """Bad input. The message says which value, where, and what would do."""


class NoMaximumError(LifetailError, ValueError):
    """The data have no estimate. The message says why, and what to try."""


class ConvergenceError(LifetailError):
    """The promised accuracy was not reached."""
