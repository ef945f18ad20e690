"""How often the 95% bootstrap interval of `fit_stress_strength` holds the true failure probability.

python benchmarks/studies/stress_coverage.py [--samples N] [--replicates N]
"""

import argparse

import numpy as np

import lifetail as lt

#: Pairs, the scale of the strength, and the copula. The stress is Weibull(5, 1), the strength of shape 8.
SETTINGS = [
    (20, 1.2, None),
    (20, 4.0, None),
    (100, 1.2, None),
    (100, 4.0, None),
    (60, 1.2, lt.copulas.Frank(4)),
]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--samples", type=int, default=600, help="simulated data sets for each row")
    parser.add_argument("--replicates", type=int, default=199, help="resamples for each interval")
    options = parser.parse_args()
    rng = np.random.default_rng(0)
    print(
        "| Pairs | Copula | Failure probability | Coverage | Truth below | Truth above |\n" + "|---" * 6 + "|"
    )
    for n, scale, copula in SETTINGS:
        stress, strength = lt.Weibull(5, 1), lt.Weibull(8, scale)
        truth = lt.stress_strength(stress=stress, strength=strength, copula=copula).failure_probability
        bounds = []
        for sample in (copula or lt.copulas.Independence()).rvs((options.samples, n), rng=rng):
            x, y = stress.ppf(sample[:, 0]), strength.ppf(sample[:, 1])
            fit = lt.fit_stress_strength(stress=x, strength=y, copula=copula and type(copula))
            bounds.append(fit.interval("failure_probability", replicates=options.replicates, rng=rng))
        low, high = np.transpose(bounds)
        below, above = np.mean(truth < low), np.mean(truth > high)
        print(
            f"| {n} | {copula} | {truth:.2g} | {1 - below - above:.1%} | {below:.1%} | {above:.1%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
