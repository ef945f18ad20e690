"""Repeats a slice of the three simulation studies of Reis (2011), and compares it with her tables.

    python benchmarks/studies/system_limits.py [--samples 1000]

Each sample is 500 lives of n strings in parallel, each of 10 GEVMin(0, 1, xi) parts. z is the difference
from her figure in standard errors of both simulations. The exit status is 1 if any |z| is over 3.5.
"""

import argparse
import math
import sys

import numpy as np

import lifetail as lt
from lifetail.extremes.laio import laio_omega
from lifetail.fitting.edf import edf_statistic

HER_SAMPLES, LIVES, LENGTH = 1000, 500, 10
OMEGA_AT = {0.1: 0.347, 0.05: 0.461}
# (table, xi, n): rejections at 10% and 5%.
GUMBEL_REJECTIONS = {
    ("2.1", -2, 100): (0.999, 0.995),
    ("2.1", -1.5, 20): (0.979, 0.962),
    ("2.1", -1.5, 50): (0.879, 0.809),
    ("2.1", -1.5, 100): (0.763, 0.654),
    ("2.2", -1, 20): (0.148, 0.081),
    ("2.2", -1, 50): (0.096, 0.043),
    ("2.2", -1, 100): (0.110, 0.050),
}
# (n, k) at xi = -2: rejections at 10% and 5%.
CONDITION_REJECTIONS = {(20, 15): (0.086, 0.044), (50, 25): (0.098, 0.049), (100, 50): (0.094, 0.055)}
# (xi, n): mean squared error and bias of the fitted shape, about the penultimate shape.
SHAPE_ERRORS = {
    (-2, 20): (0.0024, -0.0304),
    (-2, 100): (0.0018, -0.0207),
    (-1.5, 20): (0.0013, -0.0105),
    (-1.5, 100): (0.0012, -0.0104),
}


def lives(xi, n, samples, rng):
    return lt.parallel(lt.series(lt.GEVMin(0, 1, xi), n=LENGTH), n=n).rvs((samples, LIVES), rng=rng)


def compared(values, hers, variance):
    error = math.sqrt(variance * (1 / values.size + 1 / HER_SAMPLES))
    return hers, values.mean(), (values.mean() - hers) / error if error else 0.0


def compared_rate(rejected, hers):
    pooled = (rejected.sum() + hers * HER_SAMPLES) / (rejected.size + HER_SAMPLES)
    return compared(rejected, hers, pooled * (1 - pooled))


def gumbel_rows(samples, rng):
    for (table, xi, n), printed in GUMBEL_REJECTIONS.items():
        x = np.sort(lives(xi, n, samples, rng))
        fits = lt.fit_many(lt.Gumbel, x).params
        z, standard = (x - fits["loc"][:, None]) / fits["scale"][:, None], lt.Gumbel(0, 1)
        omega = laio_omega(edf_statistic("ad", standard.logcdf(z), standard.logsf(z)))
        for (level, critical), hers in zip(OMEGA_AT.items(), printed, strict=True):
            yield table, f"xi {xi}, n {n}", f"rejected at {level:.0%}", *compared_rate(omega > critical, hers)


def condition_rows(samples, rng):
    for (n, k), printed in CONDITION_REJECTIONS.items():
        tests = (
            lt.extremes.condition_test(x, k=k, replicates=999, rng=rng) for x in lives(-2, n, samples, rng)
        )
        pvalues = np.array([test.pvalue for test in tests])
        for level, hers in zip((0.1, 0.05), printed, strict=True):
            yield (
                "3.1",
                f"xi -2, n {n}, k {k}",
                f"rejected at {level:.0%}",
                *compared_rate(pvalues <= level, hers),
            )


def shape_rows(samples, rng):
    for (xi, n), (squared, bias) in SHAPE_ERRORS.items():
        errors = lt.fit_many(lt.GEV, lives(xi, n, samples, rng)).params["xi"] + (xi + 1) / math.log(n)
        yield (
            "3.16",
            f"xi {xi}, n {n}",
            "mean squared error",
            *compared(errors**2, squared, np.var(errors**2)),
        )
        yield "3.16", f"xi {xi}, n {n}", "bias", *compared(errors, bias, errors.var())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--samples", type=int, default=HER_SAMPLES)
    samples, rng = parser.parse_args().samples, np.random.default_rng(2011)
    print("| Table | System | Figure | Reis | lifetail | z |\n" + "|---" * 6 + "|")
    passed = True
    for rows in (gumbel_rows, condition_rows, shape_rows):
        for table, system, figure, hers, ours, z in rows(samples, rng):
            print(f"| {table} | {system} | {figure} | {hers:.4f} | {ours:.4f} | {z:+.1f} |", flush=True)
            passed &= abs(z) <= 3.5
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
