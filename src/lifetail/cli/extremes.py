"""Fits an extreme-value law to block maxima or minima, tests it, and gives return levels with bounds."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

import lifetail as lt
from lifetail.cli import options as shared
from lifetail.cli.outcome import Example, Outcome, Picture, Section, attempt
from lifetail.cli.phrases import WITHOUT_FIXING, amount, unit_in
from lifetail.extremes import condition_test, gumbel_test, tail_index
from lifetail.plot.extremes import return_levels

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats
    from lifetail.io.column import Column
    from lifetail.io.table import Table

USAGE = """
    lifetail extremes --example river-peaks
    lifetail extremes sea_levels.csv --period 50 200 --report sea.html
"""
EXAMPLES = {
    "river-peaks": Example(
        "80 simulated annual peak flows, from GEV(420, 130, 0.1).",
        lambda: {"Year": np.arange(1941, 2021), "Peak (m3/s)": lt.GEV(420, 130, 0.1).rvs(80, rng=3).round(1)},
    ),
}
KEYWORDS_AS_FLAGS = WITHOUT_FIXING | {
    r'(, shift the data)?,? or (use )?method="(gpd|moment)"': "",
    r'method="(profile|wald|bootstrap)"': r"--interval \1",
    r"(smaller|larger) k\b": r"\1 --k",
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
    group = parser.add_argument_group("the model")
    shared.add_choice(group, "--family", ["gev", "gumbel"], "gev", "the law")
    shared.add_choice(group, "--method", ["mle", "mps", "lmoments"], "mle", "the estimator")
    group.add_argument("--minima", action="store_true", help="the values are minima, such as low flows")
    group.add_argument(
        "--k", type=shared.whole(5), metavar="N", help="extreme values used for the tail index"
    )
    group = parser.add_argument_group("the answers")
    shared.add_several(
        group, "--period", _period, metavar="BLOCKS", help="return periods (default: 10 50 100)"
    )
    shared.add_level(group)
    shared.add_choice(group, "--interval", ["profile", "wald", "bootstrap"], "profile", "the kind of bounds")
    shared.add_simulation(parser, replicates=1999)
    shared.add_skip_missing(shared.add_table(parser, value="column of maxima or minima"))


def run(options: Namespace) -> Outcome:
    table = shared.open_table(options, *_VALUE_NAMES)
    column = _value_column(table)
    values = shared.measurements(column, options)
    values = values[~np.isnan(values)]
    fit = lt.fit(getattr(lt, _FAMILIES[options.family, options.minima]), values, method=options.method)
    notes, level = list(fit.notes), options.level
    settings = {"level": level, "method": options.interval}
    settings |= shared.simulation(options) if options.interval == "bootstrap" else {}

    def ends(interval: Callable[..., tuple[float, float]], at: Any) -> tuple[float | None, float | None]:
        return attempt("interval", notes, partial(interval, at, **settings)) or (None, None)

    intervals = {name: ends(fit.interval, name) for name in fit.params}
    estimates = [(name, value, fit.stderr[name], *intervals[name]) for name, value in fit.params.items()]
    levels = [
        (period, fit.return_level(period), *ends(fit.return_level_interval, period))
        for period in sorted(set(options.period or (10, 50, 100)))
    ]
    tests, indices = _examine(values, options, notes)
    record = {
        **fit.to_dict(),
        "interval_method": options.interval,
        "level": level,
        "intervals": intervals,
        "return_levels": [
            dict(zip(("period", "estimate", "lower", "upper"), row, strict=True)) for row in levels
        ],
        "tests": {name: test.to_dict() for name, test in tests.items()},
        "tail_index": {name: index.to_dict() for name, index in indices.items()},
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
        conclusion=_conclusion(levels[-1], unit_in(column.name), tests, options),
        sections=[section for section in sections if section.rows],
        record=record,
        pictures=[picture],
        notes=notes,
        reading=table.reading(f"{values.size:,} {'minima' if options.minima else 'maxima'}"),
    )


def _value_column(table: Table) -> Column:
    measured = [c for c in table.unused() if c.key not in _LABEL_NAMES and c.is_numeric()]
    if table.chosen("value") is None and len(measured) == 1:
        return table.use("value", measured[0])
    return table.find_numbers("value", _VALUE_NAMES)


def _examine(values: Floats, options: Namespace, notes: list[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The tests and the estimates of the index that these data allow."""
    simulation = shared.simulation(options)
    tail, extreme = (-values, "min") if options.minima else (values, "max")
    tests = {
        "gumbel": attempt("Gumbel test", notes, partial(gumbel_test, values, extreme=extreme, **simulation)),
        "condition": attempt(
            "test of the tail", notes, partial(condition_test, tail, k=options.k, **simulation)
        ),
    }
    methods = [] if tests["condition"] is None else ["moment", "hill", "gpd"] if tail.max() > 0 else ["gpd"]
    indices = {
        method: attempt(f"{method} index", notes, partial(tail_index, tail, k=options.k, method=method))
        for method in methods
    }
    return {name: it for name, it in tests.items() if it}, {name: it for name, it in indices.items() if it}


def _conclusion(longest: tuple[Any, ...], unit: str, tests: dict[str, Any], options: Namespace) -> list[str]:
    period, estimate, low, high = longest
    bounds = "" if low is None else f" ({100 * options.level:g}% bounds: {amount(low)} to {amount(high)})"
    verb = "falls below" if options.minima else "exceeds"
    value = f"{amount(estimate)} {unit}".rstrip()
    sentences = [f"Once in {period:g} blocks on average, the value {verb} {value}{bounds}."]
    claims = {"gumbel": "a Gumbel law", "condition": "an extreme-value tail"}
    for name, test in tests.items():
        verdict = "speak against" if test.pvalue <= 1 - options.level else "are consistent with"
        sentences.append(f"The data {verdict} {claims[name]} (p = {test.pvalue:.2g}).")
    return sentences
