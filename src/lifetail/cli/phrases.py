"""Numbers and options as they are written in a sentence."""

import math
import re
from collections.abc import Mapping


def amount(value: float) -> str:
    """Four significant digits, with an exponent only where the number is huge or tiny."""
    if math.isinf(value):
        return "infinity" if value > 0 else "minus infinity"
    return f"{float(f'{value:.4g}'):,.10g}" if 1e-4 <= abs(value) < 1e9 else f"{value:.4g}"


def percent(fraction: float) -> str:
    """With enough digits to show how far it is from 100%."""
    nines = -math.floor(math.log10(1 - fraction)) if 0.9 < fraction < 1 else 1
    return f"{100 * fraction:.{min(nines + 2, 15)}g}%"


def in_command_terms(message: str, flags: Mapping[str, str]) -> str:
    """A library's message, with its keywords spelled as options. ``flags`` maps patterns to replacements."""
    for pattern, replacement in {r" \([\w= ]+= in Python\)": "", **flags}.items():
        message = re.sub(pattern, replacement, message)
    return message
