"""Fits an extreme-value law to block maxima or minima, tests it, and gives return levels with bounds."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

import lifetail as lt
from lifetail.cli import options as shared
from lifetail.cli.outcome import Example, Outcome, Picture, Section
from lifetail.errors import LifetailError
from lifetail.extremes import condition_test, gumbel_test, tail_index
from lifetail.plot.extremes import return_levels

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats
    from lifetail.io.column import Column
    from lifetail.io.table import Table

USAGE = """
    lifetail extremes --example river-peaks
    lifetail extremes sea_levels.csv --period 50 --period 200 --report sea.html
"""
EXAMPLES = {
    "river-peaks": Example(
        "80 simulated annual peak flows, from GEV(420, 130, 0.1).",
        lambda: {"Year": np.arange(1941, 2021), "Peak (m3/s)": lt.GEV(420, 130, 0.1).rvs(80, rng=3).round(1)},
    ),
}
_VALUE_NAMES = ("value", "max", "maximum", "maxima", "min", "minimum", "minima", "peak", "level", "flow", "x")
_LABEL_NAMES = ("year", "yr", "water year", "month", "day", "date", "id", "index", "no", "block", "ano")
_FAMILIES = {
    ("gev", False): "GEV",
    ("gev", True): "GEVMin",
    ("gumbel", False): "Gumbel",
    ("gumbel", True): "GumbelMin",
}
_TEST_NAMES = {
    "laio": "Gumbel law (Laio)",
    "dietrich": "Extreme-value condition (Dietrich)",
    "drees": "Extreme-value condition (Drees)",
}


def _period(text: str) -> float:
    if (value := shared.finite(text)) <= 1:
        raise ArgumentTypeError(f"{text!r} is not a return period, which is over 1 block")
    return value


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--family", type=str.lower, choices=["gev", "gumbel"], default="gev", help="(default: gev)"
    )
    parser.add_argument("--minima", action="store_true", help="the values are minima, such as low flows")
    parser.add_argument(
        "--period",
        type=_period,
        action="append",
        metavar="BLOCKS",
        help="a return period (default: 10, 50, 100)",
    )
    parser.add_argument(
        "--k", type=shared.whole(5), metavar="N", help="extreme values used for the tail index"
    )
    shared.add_level(parser)
    shared.add_simulation(parser, replicates=1999)
    shared.add_table(parser, value="column of maxima or minima")


def run(options: Namespace) -> Outcome:
    table = shared.open_table(options, *_VALUE_NAMES)
    values = _value_column(table).sample()
    fit = lt.fit(getattr(lt, _FAMILIES[options.family, options.minima]), values)
    notes, level = list(fit.notes), options.level
    estimates = [
        (name, value, fit.stderr[name], *_bounds(partial(fit.interval, name, level=level), notes))
        for name, value in fit.params.items()
    ]
    levels = [
        (
            period,
            fit.return_level(period),
            *_bounds(partial(fit.return_level_interval, period, level=level), notes),
        )
        for period in options.period or [10, 50, 100]
    ]
    tests, indices = _examine(values, options, notes)
    record = {
        **fit.to_dict(),
        "level": level,
        "return_levels": [
            dict(zip(("period", "estimate", "lower", "upper"), row, strict=True)) for row in levels
        ],
        "tests": {name: test.to_dict() for name, test in tests.items()},
        "tail_index": {name: index.to_dict() for name, index in indices.items()},
        "notes": list(dict.fromkeys(notes)),
    }
    bounds = (f"lower {100 * level:g}%", f"upper {100 * level:g}%")
    test_rows = [(_TEST_NAMES[test.test], test.statistic, test.pvalue) for test in tests.values()]
    index_rows = [(index.method, index.xi, index.stderr, index.k) for index in indices.values()]
    sections = [
        Section("Estimates", ("", "estimate", "std. error", *bounds), estimates),
        Section("Return levels", ("Period", "estimate", *bounds), levels),
        Section("Tests", ("", "statistic", "p-value"), test_rows),
        Section("Index from the most extreme values", ("", "xi", "std. error", "k"), index_rows),
    ]
    picture = Picture(
        "Return levels: the fit, its band and the data.",
        partial(return_levels, fit, level=level),
    )
    return Outcome(
        title=f"{type(fit.law).__name__} fit",
        conclusion=_conclusion(max(levels), tests, options),
        sections=[section for section in sections if section.rows],
        record=record,
        pictures=[picture],
        notes=record["notes"],
        reading=table.reading(f"{values.size:,} {'minima' if options.minima else 'maxima'}"),
    )


def _value_column(table: Table) -> Column:
    measured = [c for c in table.unused() if c.key not in _LABEL_NAMES and c.is_numeric()]
    if table.chosen("value") is None and len(measured) == 1:
        return table.use("value", measured[0])
    return table.find_numbers("value", _VALUE_NAMES)


def _attempt(call: Callable[[], Any], what: str, notes: list[str]) -> Any:
    """The result, or else None and a note: the fit stands even where a side question has no answer."""
    try:
        result = call()
    except LifetailError as reason:
        notes.append(f"{what} is left out: {str(reason).rstrip('.')}.")
        return None
    notes += getattr(result, "notes", ())
    return result


def _bounds(
    interval: Callable[[], tuple[float, float]], notes: list[str]
) -> tuple[float | None, float | None]:
    return _attempt(interval, "An interval", notes) or (None, None)


def _examine(values: Floats, options: Namespace, notes: list[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The tests and the estimates of the index that these data allow."""
    simulation = shared.simulation(options)
    tail, extreme = (-values, "min") if options.minima else (values, "max")
    tests = {
        "gumbel": _attempt(partial(gumbel_test, values, extreme=extreme, **simulation), "Laio's test", notes),
        "condition": _attempt(
            partial(condition_test, tail, k=options.k, **simulation), "The tail's test", notes
        ),
    }
    methods = [] if tests["condition"] is None else ["moment", "hill", "gpd"] if tail.max() > 0 else ["gpd"]
    indices = {
        method: _attempt(partial(tail_index, tail, k=options.k, method=method), f"The {method} index", notes)
        for method in methods
    }
    return {name: it for name, it in tests.items() if it}, {name: it for name, it in indices.items() if it}


def _conclusion(longest: tuple[Any, ...], tests: dict[str, Any], options: Namespace) -> list[str]:
    period, estimate, low, high = longest
    bounds = "" if low is None else f" ({100 * options.level:g}% bounds: {low:.4g} to {high:.4g})"
    verb = "falls below" if options.minima else "exceeds"
    sentences = [f"Once in {period:g} blocks on average, the value {verb} {estimate:.4g}{bounds}."]
    claims = {"gumbel": "a Gumbel law", "condition": "an extreme-value tail"}
    for name, test in tests.items():
        verdict = "speak against" if test.pvalue <= 1 - options.level else "are consistent with"
        sentences.append(f"The data {verdict} {claims[name]} (p = {test.pvalue:.2g}).")
    return sentences
