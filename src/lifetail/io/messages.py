"""How the reader's messages quote a user's text and name an option."""

from collections.abc import Sequence


def quoted(text: str) -> str:
    """Short, on one line, and with control characters spelled out."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(texts: Sequence[str], most: int = 8) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + more


def option(name: str, *values: str) -> str:
    """An option as both the command and the library spell it."""
    flag = "--" + name.replace("_", "-")
    return f"{' or '.join(f'{flag} {value}' for value in values) or flag} ({name}= in Python)"


def counted(count: float, noun: str) -> str:
    return f"{count:,.15g} {noun}{'' if count == 1 else 's'}"
