"""Simulated coverage, in percent, of the 95% intervals of the repair models and of their forecasts."""

import argparse
from collections import defaultdict

import numpy as np

import lifetail as lt

SHAPE, SCALE, Q = 2.5, 1.0, 0.4
DESIGNS = {
    "Type I, one unit, 20 failures": ("kijima1", 1, {"n_failures": 20}),
    "Type I, one unit, 100 failures": ("kijima1", 1, {"n_failures": 100}),
    "Type II, one unit, 50 failures": ("kijima2", 0, {"n_failures": 50}),
    "Type I, 20 units, about 5 failures each": ("kijima1", 1, {"end": 2.6, "units": 20}),
}
METHODS = {
    "profile": {},
    "Wald, observed": {"method": "wald"},
    "Wald, expected": {"method": "wald", "information": "expected"},
    "bootstrap": {"method": "bootstrap"},
}


def covers(fit, name, truth, **options):
    """An interval that cannot be had counts as a miss."""
    try:
        low, high = fit.interval(name, **options)
    except lt.LifetailError:
        return False
    return low <= truth <= high


def split(history, stop):
    """What had been seen at the design's stop, and the failures in the next unit of time."""
    now = stop.get("end") or history.time[stop["n_failures"] - 1]
    seen = history.time <= now
    ends = history.units if "end" in stop else history.units[:0]
    past = lt.RepairHistory(
        np.append(history.time[seen], np.full(ends.size, now)),
        np.append(history.unit[seen], ends),
        np.append(history.failed[seen], np.zeros(ends.size)),
    )
    return past, np.count_nonzero(history.failed & ~seen & (history.time <= now + 1))


def study(model, mix, stop, options, rng):
    process, hits = lt.KijimaProcess(lt.Weibull(SHAPE, SCALE), Q, mix), defaultdict(list)
    for _ in range(options.histories):
        past, future = split(process.simulate(250, units=stop.get("units"), rng=rng), stop)
        fit = lt.fit_repair(past, model)
        for method, keywords in METHODS.items():
            for name, truth in (("scale", SCALE), ("shape", SHAPE), ("q", Q)):
                hits[method].append(
                    covers(fit, name, truth, replicates=options.replicates, rng=rng, **keywords)
                )
        for uncertain in (False, True):
            forecast = fit.forecast(1, parameter_uncertainty=uncertain, replicates=200, rng=rng)
            hits["forecast"].append(forecast.lower <= future <= forecast.upper)
    rates = (100 * np.reshape(column, (options.histories, -1)).mean(axis=0) for column in hits.values())
    return [" / ".join(f"{rate:.0f}" for rate in cell) for cell in rates]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=300, help="for each design")
    parser.add_argument("--replicates", type=int, default=79, help="for each bootstrap interval")
    options = parser.parse_args()
    print("Intervals: scale / shape / q. Forecast: without / with parameter uncertainty.\n")
    print("| Design | " + " | ".join([*METHODS, "forecast"]) + " |\n" + "|---" * (len(METHODS) + 2) + "|")
    for seed, (design, settings) in enumerate(DESIGNS.items()):
        cells = study(*settings, options, np.random.default_rng(seed))
        print("| " + " | ".join([design, *cells]) + " |", flush=True)


if __name__ == "__main__":
    main()
