"""How often the exact and the Wald intervals hold the truth, on simulated Weibull life tests.

    python benchmarks/studies/exact_coverage.py [--samples 20000] [--level 0.9]

The exit status is 1 if an exact interval misses on either side at a rate four standard errors from its due.
"""

import argparse
import sys

import numpy as np

import lifetail as lt

LAW = lt.Weibull(2.0, 100.0)
MISSION = 50.0
TRUTHS = {"shape": 2.0, "scale": 100.0, "B10": LAW.ppf(0.1), "reliability": LAW.sf(MISSION)}
#: The survivors withdrawn at each failure.
PLANS = {
    "3 of 3": [0, 0, 0],
    "3 of 20": [0, 0, 17],
    "5 of 10": [0, 0, 0, 0, 5],
    "5 of 15, progressive": [4, 0, 3, 0, 3],
    "10 of 10": [0] * 10,
    "21 of 30": [0] * 20 + [9],
}


def run_test(removed, rng):
    lives, failures = LAW.rvs(len(removed) + sum(removed), rng=rng), []
    for withdrawn in removed:
        failures.append(lives.min())
        lives = np.delete(lives, lives.argmin())[withdrawn:]
    return lt.LifeData.progressive(failures, removed)


def intervals(fit, **options):
    parameters = [fit.interval(name, **options) for name in ("shape", "scale")]
    return [*parameters, fit.quantile_interval(0.1, **options), fit.sf_interval(MISSION, **options)]


def miss_rates(removed, samples, level, rng):
    """By method, target and side."""
    misses, truths = np.zeros((2, len(TRUTHS), 2)), np.array(list(TRUTHS.values()))
    for _ in range(samples):
        fit = lt.fit(lt.Weibull, run_test(removed, rng))
        bounds = np.array([intervals(fit, method=method, level=level) for method in ("exact", "wald")])
        misses += np.stack([bounds[..., 0] > truths, bounds[..., 1] < truths], axis=-1)
    return misses / samples


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--samples", type=int, default=20_000)
    parser.add_argument("--level", type=float, default=0.9)
    options = parser.parse_args()
    tail, worst = (1 - options.level) / 2, 0.0
    print(
        f"Coverage in percent, exact / Wald, at the level {options.level} over {options.samples:,} samples.\n"
    )
    print("| Failures | " + " | ".join(TRUTHS) + " |\n" + "|---" * (1 + len(TRUTHS)) + "|")
    for seed, (name, removed) in enumerate(PLANS.items()):
        rates = miss_rates(removed, options.samples, options.level, np.random.default_rng(seed))
        cells = [f"{exact:.1f} / {wald:.1f}" for exact, wald in 100 * (1 - rates.sum(axis=-1).T)]
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
        worst = max(worst, np.abs(rates[0] - tail).max() / np.sqrt(tail * (1 - tail) / options.samples))
    print(f"\nThe worst one-sided exact miss rate is {worst:.1f} standard errors from {tail:.3g}.")
    return int(worst > 4)


if __name__ == "__main__":
    sys.exit(main())
