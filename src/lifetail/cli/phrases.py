"""Numbers and options as they are written in a sentence."""

import math
import re
from collections.abc import Mapping

from lifetail.io import vocabulary

_KEYWORDS_AS_FLAGS = {
    r" \([\w= ]+= in Python\)": "",
    r"""\b(method|model|criterion)=["'](\w+)["']""": r"--\1 \2",
}
_SYMBOLS = {"mpa": "MPa", "gpa": "GPa", "kn": "kN"}
#: For a subcommand that has no ``--fix``.
WITHOUT_FIXING = {
    r", or fixed=\{[^{}]*\}": "",
    r"Fix the \w+ with fixed=, or collect": "Collect",
    r"\. (Fix [\w ]+ with fixed=|Use fixed=\{[^{}]*\})": "",
}


def amount(value: float) -> str:
    """Four significant digits, with an exponent only where the number is huge or tiny."""
    if math.isinf(value):
        return "infinity" if value > 0 else "minus infinity"
    return f"{float(f'{value:.4g}'):,.10g}" if 1e-4 <= abs(value) < 1e9 else f"{value:.4g}"


def percent(fraction: float) -> str:
    """With enough digits to show how far it is from 100%."""
    nines = -math.floor(math.log10(1 - fraction)) if 0.9 < fraction < 1 else 1
    return f"{100 * fraction:.{min(nines + 2, 15)}g}%"


def unit_in(name: str) -> str:
    """The "h" of "Time (h)", and the "hours" of "Operating hours"."""
    if bracketed := re.search(r"[(\[]([^()\[\]]{1,30})[)\]]$", name):
        return bracketed[1]
    last = re.split(r"[\W_]+", name)[-1]
    if last.lower() not in vocabulary.UNITS:
        return ""
    return _SYMBOLS.get(last.lower(), last.lower())


def in_command_terms(message: str, flags: Mapping[str, str]) -> str:
    """A library's message, with its keywords spelled as options. ``flags`` maps patterns to replacements."""
    for pattern, replacement in [*flags.items(), *_KEYWORDS_AS_FLAGS.items()]:
        message = re.sub(pattern, replacement, message)
    return message
