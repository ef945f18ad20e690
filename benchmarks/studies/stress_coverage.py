"""How often the 95% intervals of `fit_stress_strength` hold the true failure probability.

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
    parser.add_argument("--samples", type=int, default=400, help="simulated data sets for each row")
    parser.add_argument("--replicates", type=int, default=199, help="resamples for each interval")
    options = parser.parse_args()
    rng = np.random.default_rng(0)
    print("Each cell: the coverage, and in brackets how often the truth is above the interval.\n")
    print("| Pairs | Copula | Failure probability | bootstrap | percentile |\n" + "|---" * 5 + "|")
    for n, scale, copula in SETTINGS:
        stress, strength = lt.Weibull(5, 1), lt.Weibull(8, scale)
        truth = lt.stress_strength(stress=stress, strength=strength, copula=copula).failure_probability
        fits = [
            lt.fit_stress_strength(
                stress=stress.ppf(u), strength=strength.ppf(v), copula=copula and type(copula)
            )
            for u, v in (copula or lt.copulas.Independence())
            .rvs((options.samples, n), rng=rng)
            .swapaxes(1, 2)
        ]
        cells = []
        for method in ("bootstrap", "percentile"):
            settings = {"method": method, "replicates": options.replicates, "rng": rng}
            low, high = np.transpose([fit.interval("failure_probability", **settings) for fit in fits])
            cells.append(f"{np.mean((low <= truth) & (truth <= high)):.1%} ({np.mean(truth > high):.1%})")
        print(f"| {n} | {copula} | {truth:.2g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
