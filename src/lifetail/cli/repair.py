"""Compares models of a repairable system, says what the best one means, and forecasts failures."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import lifetail as lt
from lifetail.cli import options as shared
from lifetail.cli import repair_wording as wording
from lifetail.cli.outcome import Example, Outcome, Picture, Section
from lifetail.repair.models import MODELS

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail.repair import Forecast, RepairFit

Extra = TypeVar("Extra")
#: The test of fit refits about so many rows at most.
_ROWS_TO_REFIT = 4_000_000

USAGE = """
    lifetail repair --example pumps
    lifetail repair log.csv --horizon 8760 --report pumps.html
"""


def _pumps() -> dict[str, Any]:
    fleet = lt.datasets.simulated_pumps()
    events = ["failure" if failed else "end" for failed in fleet.failed]
    return {"Unit": fleet.unit, "Time (h)": fleet.time, "Event": events}


EXAMPLES = {"pumps": Example("Simulated failures of eight pumps.", _pumps)}


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", choices=["all", *MODELS], default="all", help="fit only this one (default: compare all)")
    add("--criterion", choices=["aic", "bic", "edc"], default="aic", help="ranks the models (default: aic)")
    add(
        "--q-bounds",
        type=shared.finite,
        nargs=2,
        default=(0.0, 1.0),
        metavar=("LOW", "HIGH"),
        help="where q is sought; above 1, repairs do harm (default: 0 1)",
    )
    add(
        "--resolution", type=shared.positive, metavar="TIME", help="precision of the times, for tied failures"
    )
    add(
        "--horizon",
        type=shared.positive,
        metavar="TIME",
        help="of the forecast (default: a fifth of the longest history)",
    )
    shared.add_level(parser)
    shared.add_simulation(parser, replicates=2000)
    shared.add_repair_log(parser)


def run(options: Namespace) -> Outcome:
    if not 0 <= options.q_bounds[0] <= options.q_bounds[1]:
        options.usage_error("--q-bounds needs 0 <= LOW <= HIGH: a negative q makes the virtual age negative")
    history, reading = shared.open_repair_log(options)
    models = None if options.model == "all" else [options.model]
    settings = {name: getattr(options, name) for name in ("criterion", "q_bounds", "resolution")}
    try:
        comparison = lt.repair.compare(history, models, **settings)
    except lt.NoMaximumError as error:
        raise lt.NoMaximumError(_in_options(str(error))) from None
    fit, level = comparison.best, options.level
    notes = [*comparison.notes, *fit.notes]
    notes += [f"{model} has no fit: {reason}." for model, reason in comparison.failures.items()]
    intervals = {name: fit.interval(name, level=level) for name in fit.estimated}
    trend = _attempt("trend test", notes, partial(lt.repair.trend_test, history))
    test, forecast = _simulations(fit, options, notes)

    conclusion = [
        wording.on_model(fit, None if models else options.criterion),
        wording.on_ageing(fit, intervals, level),
    ]
    conclusion += [wording.on_repairs(fit, intervals, level)] if fit.model != "hpp" else []
    conclusion += [wording.on_forecast(forecast)] if forecast else []
    conclusion += [wording.on_fit(test, level)] if test else []
    estimates = [(name, fit.params[name], *interval) for name, interval in intervals.items()]
    sections = [
        Section("Models", *comparison._table()),
        Section(f"Estimates, with {100 * level:g}% intervals", ("", "estimate", "lower", "upper"), estimates),
    ]
    tests = [(f"{of}: {t.test}", t.statistic, t.pvalue) for of, t in (("trend", trend), ("fit", test)) if t]
    sections += [Section("Tests", ("", "statistic", "p-value"), tests)] if tests else []
    if forecast:
        sections.append(Section("Forecast, by most failures expected", *forecast._table()))
    extras = {"comparison": comparison, "trend": trend, "gof": test, "forecast": forecast}
    record = fit.to_dict() | {"level": level, "intervals": intervals}
    return Outcome(
        title="Repairable system",
        conclusion=conclusion,
        sections=sections,
        record=record | {name: extra and extra.to_dict() for name, extra in extras.items()},
        pictures=_pictures(fit, forecast, level),
        notes=[_in_options(note) for note in notes],
        reading=reading,
    )


def _simulations(fit: RepairFit, options: Namespace, notes: list[str]) -> tuple[Any, Forecast | None]:
    """The test of fit and the forecast. A large history gets fewer replicates, as each costs more."""
    rows, simulation = len(fit.history), shared.simulation(options)
    cost = rows * (40 if fit.model == "mixed" else 1)
    refits = min(options.replicates, max(99, _ROWS_TO_REFIT // cost))
    fewer: dict[str, Any] = simulation | {"replicates": refits}
    test = _attempt("test of fit", notes, partial(fit.gof, **fewer))
    horizon = options.horizon or float(f"{fit.history.end.max() / 5:.1g}")
    forecast = partial(fit.forecast, horizon, level=options.level, parameter_uncertainty=True, **simulation)
    return test, _attempt("forecast", notes, forecast)


def _attempt(what: str, notes: list[str], compute: Callable[[], Extra]) -> Extra | None:
    """The fit is still worth reporting when one of its extras cannot be had."""
    try:
        result = compute()
    except lt.LifetailError as error:
        notes.append(f"There is no {what}: {error}.")
        return None
    notes += getattr(result, "notes", ())
    return result


def _in_options(text: str) -> str:
    """The library's advice in the words of the command line."""
    for keyword, option in (
        ("resolution=", "--resolution"),
        ("q_bounds=(0, 1)", "--q-bounds 0 1"),
        ("q_bounds", "--q-bounds"),
        ("model='hpp'", "--model hpp"),
        (", or raise max_failures", ""),
    ):
        text = text.replace(keyword, option)
    return text


def _pictures(fit: RepairFit, forecast: Forecast | None, level: float) -> list[Picture]:
    def drawing(name: str, *arguments: Any, **keywords: Any) -> Callable[..., Any]:
        return lambda ax: getattr(lt.plot, name)(fit, *arguments, ax=ax, **keywords)

    pictures = [
        Picture(
            "Failures so far, the fitted model and the forecast.",
            drawing("mean_cumulative", forecast, level=level),
        )
    ]
    if "q" in fit.estimated:
        pictures.append(Picture("The likelihood of each quality of repair.", drawing("repair_profile")))
    if fit.model != "hpp":
        pictures.append(Picture("The age that the model gives a unit.", drawing("virtual_age")))
    return pictures
