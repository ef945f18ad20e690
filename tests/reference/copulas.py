"""The textbook formulas of the copulas in mpmath. The caller sets enough digits for their cancellation."""

from mpmath import mp, mpf


def cdf(family, theta, u, v):
    t, u, v = mpf(theta), mpf(u), mpf(v)
    if family == "GumbelHougaard":
        return mp.exp(-(((-mp.log(u)) ** t + (-mp.log(v)) ** t) ** (1 / t)))
    if family == "Frank":
        return -mp.log1p(mp.expm1(-t * u) * mp.expm1(-t * v) / mp.expm1(-t)) / t
    base = u**-t + v**-t - 1
    return base ** (-1 / t) if base > 0 else mpf(0)


def conditional(family, theta, u, v):
    """The derivative of the cdf in v."""
    t, u, v = mpf(theta), mpf(u), mpf(v)
    if family == "GumbelHougaard":
        x, y = -mp.log(u), -mp.log(v)
        total = x**t + y**t
        return mp.exp(-(total ** (1 / t))) * total ** (1 / t - 1) * y ** (t - 1) / v
    if family == "Frank":
        return mp.expm1(-t * u) * mp.exp(-t * v) / (mp.expm1(-t) + mp.expm1(-t * u) * mp.expm1(-t * v))
    base = u**-t + v**-t - 1
    return v ** (-t - 1) * base ** (-1 / t - 1) if base > 0 else mpf(0)


def logpdf(family, theta, u, v):
    t, u, v = mpf(theta), mpf(u), mpf(v)
    if family == "GumbelHougaard":
        x, y = -mp.log(u), -mp.log(v)
        a = (x**t + y**t) ** (1 / t)
        return mp.log(mp.exp(-a) / (u * v) * (x * y) ** (t - 1) * a ** (1 - 2 * t) * (a + t - 1))
    if family == "Frank":
        below = mp.expm1(-t) + mp.expm1(-t * u) * mp.expm1(-t * v)
        return mp.log(-t * mp.expm1(-t) * mp.exp(-t * (u + v)) / below**2)
    base = u**-t + v**-t - 1
    return mp.log((1 + t) * (u * v) ** (-1 - t) * base ** (-2 - 1 / t)) if base > 0 else mp.ninf


def frank_tau(theta):
    t = mpf(theta)
    debye = mp.quad(lambda x: x / mp.expm1(x), [0, min(t, 5), min(t, 30), min(t, 200)]) / t
    return 1 - 4 / t * (1 - debye)
