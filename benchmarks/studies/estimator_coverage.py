"""How often the 95% intervals of fit_mixture and kaplan_meier hold the truth, in simulated samples."""

import argparse
from collections import Counter

import numpy as np

import lifetail as lt

MIXTURE = lt.Mixture([lt.Weibull(1.5, 10), lt.Weibull(4, 60)], [0.3, 0.7])


def holds(interval, truth):
    return bool(interval[0] <= truth <= interval[1])


def mixture_trial(rng):
    """200 units, on a test that stops when about a fifth are left."""
    life, end = MIXTURE.rvs(200, rng=rng), MIXTURE.ppf(0.8)
    try:
        fit = lt.fit_mixture(lt.Weibull, lt.LifeData(np.minimum(life, end), failed=life < end))
    except lt.NoMaximumError:
        yield "mixture, no estimate", True
        return
    for method in ("profile", "wald"):
        for name in ("weight1", "shape1", "scale2"):
            yield f"mixture, {method}, {name}", holds(fit.interval(name, method=method), MIXTURE.params[name])
        yield f"mixture, {method}, B10", holds(fit.quantile_interval(0.1, method=method), MIXTURE.ppf(0.1))


def kaplan_meier_trial(rng):
    """30 units, about a third of them suspended at random."""
    law = lt.Weibull(2, 1)
    life, end = law.rvs(30, rng=rng), rng.uniform(0, 2.7, 30)
    for method in ("loglog", "linear", "beta"):
        estimate = lt.kaplan_meier(lt.LifeData(np.minimum(life, end), failed=life < end), method=method)
        for sf in (0.9, 0.5, 0.1):
            yield f"Kaplan-Meier, {method}, sf {sf}", holds(estimate.sf_interval(law.isf(sf)), sf)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=400)
    replicates, rng, hits = parser.parse_args().replicates, np.random.default_rng(0), Counter()
    for _ in range(replicates):
        for name, hit in (*mixture_trial(rng), *kaplan_meier_trial(rng)):
            hits[name] += hit
    for name, count in hits.items():
        print(f"{name:34} {count / replicates:.3f}")


if __name__ == "__main__":
    main()
