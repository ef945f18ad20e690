"""The ``lifetail`` command."""

from lifetail.cli.frame import main

__all__ = ["main"]
