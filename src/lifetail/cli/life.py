"""Fits a law to failures and suspensions, and gives B-lives and reliability with their bounds."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import lifetail as lt
from lifetail.cli import options as shared
from lifetail.cli.outcome import Example, Outcome, Picture, Section
from lifetail.io.life import life_data_from

USAGE = """
    lifetail life --example ball-bearings
    lifetail life bearings.csv --level 0.9 --report bearings.html
"""
EXAMPLES = {
    "ball-bearings": Example(
        "23 ball bearings run to failure (Lieblein and Zelen 1956).",
        lambda: {"Life (million revolutions)": lt.datasets.ball_bearings().time},
    ),
}


def add_options(parser: ArgumentParser) -> None:
    shared.add_level(parser)
    shared.add_status(shared.add_table(parser, time="column of times", **shared.STATUS_COLUMNS))


def run(options: Namespace) -> Outcome:
    table = shared.open_table(options)
    data, reading = life_data_from(table, failure_value=options.failure_value, all_failed=options.all_failed)
    fit = lt.fit(lt.Weibull, data)
    rows = [(name, value, *fit.interval(name, level=options.level)) for name, value in fit.params.items()]
    return Outcome(
        title="Weibull fit",
        conclusion=[f"10% of units fail by {fit.law.ppf(0.1):.4g}."],
        sections=[Section("Estimates", ("", "estimate", "lower", "upper"), rows)],
        record=fit.to_dict(),
        pictures=[Picture("The data and the fitted line.", lambda ax: lt.plot.probability(fit, ax=ax))],
        notes=fit.notes,
        reading=reading,
    )
