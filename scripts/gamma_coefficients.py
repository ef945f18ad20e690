"""Writes cython_ext/include/gamma_coefficients.h to standard output. Needs mpmath."""

from fractions import Fraction

import mpmath as mp


def reciprocal_gamma(terms=16):
    """A Chebyshev fit to (1 / Gamma(1 + e) - 1) / e on [-1/2, 1/2], in rising powers."""
    with mp.workdps(50):
        return mp.chebyfit(lambda e: (mp.rgamma(1 + e) - 1) / e, [-0.5, 0.5], terms, asc=True)


def uniform_expansion(terms=28):
    """The Taylor series of eta / mu, where eta^2 / 2 = mu - log(1 + mu)."""
    mu = [Fraction(0), Fraction(1)]
    for n in range(2, terms + 1):  # from mu mu' = eta (1 + mu)
        mu.append((mu[n - 1] - sum(k * mu[k] * mu[n + 1 - k] for k in range(2, n))) / (n + 1))
    series = [Fraction(1)]
    for n in range(1, terms):
        series.append(-sum(mu[k + 1] * series[n - k] for k in range(1, n + 1)))
    return series


def bernoulli(terms=10):
    return [mp.bernoulli(2 * k) for k in range(1, terms + 1)]


def table(name, comment, values):
    numbers = [f"{float(value)!r}," for value in values]
    rows = "\n".join("    " + " ".join(numbers[i : i + 4]) for i in range(0, len(numbers), 4))
    return f"/* {comment} */\nstatic const double {name}[{len(numbers)}] = {{\n{rows}\n}};\n"


if __name__ == "__main__":
    stirling = [b / (2 * k * (2 * k - 1)) for k, b in enumerate(bernoulli(), start=1)]
    print("/* Written by scripts/gamma_coefficients.py. */")
    print("#ifndef LT_GAMMA_COEFFICIENTS_H\n#define LT_GAMMA_COEFFICIENTS_H\n")
    print(table("LT_RECIPROCAL_GAMMA", "(1 / Gamma(1 + e) - 1) / e for |e| <= 1/2.", reciprocal_gamma()))
    print(table("LT_UNIFORM_EXPANSION", "eta / (x / a - 1) in powers of eta.", uniform_expansion()))
    print(table("LT_STIRLING", "B(2k) / (2k (2k - 1)) from k = 1.", stirling))
    print("#endif")
