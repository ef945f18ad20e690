"""Stress-strength in mpmath. Each law is a rising map of a standard variable t, integrated over in turn.

A law is given as in ``Law.to_dict()``, and a copula as in ``Copula.to_dict()``.
"""

import itertools
from collections import namedtuple

from mpmath import mp, mpf

from reference import copulas

Standard = namedtuple("Standard", "density tails")
Image = namedtuple("Image", "standard to_x to_t low high")


def _gumbel_tails(t):
    h = mp.exp(-min(max(t, -12), 1e5))
    return mp.exp(-h), -mp.expm1(-h)


def _gamma_tails(shape, t):
    x = mp.exp(min(max(t, -1e5), 9))
    if x < shape + 40:
        with mp.extradps(30):
            lower = mp.exp(-x) * x**shape / mp.gamma(shape + 1) * mp.hyp1f1(1, shape + 1, x)
            return lower, 1 - lower
    upper = mp.gammainc(shape, x, mp.inf, regularized=True)
    return 1 - upper, upper


LARGEST = Standard(lambda t: mp.exp(-t - mp.exp(-t)) if t > -8 else 0, _gumbel_tails)
SMALLEST = Standard(lambda t: LARGEST.density(-t), lambda t: _gumbel_tails(-t)[::-1])
NORMAL = Standard(mp.npdf, lambda t: (mp.ncdf(max(min(t, 300), -300)), mp.ncdf(-max(min(t, 300), -300))))
LOGISTIC = Standard(lambda t: mp.sech(t / 2) ** 2 / 4, lambda t: (mp.sigmoid(t), mp.sigmoid(-t)))


def _line(standard, loc, scale):
    return Image(standard, lambda t: loc + scale * t, lambda x: (x - loc) / scale, mp.ninf, mp.inf)


def _exp(image, sign=1, loc=0):
    """loc + e^y, or for the sign -1, loc - e^-y."""
    ends = (loc + sign * mp.exp(sign * end) for end in image[3:])
    return Image(
        image.standard,
        lambda t: loc + sign * mp.exp(sign * image.to_x(t)),
        lambda x: image.to_t(sign * mp.log(sign * (x - loc))),
        *ends,
    )


def _power(standard, sign, shape, scale, loc=0):
    return _exp(_line(standard, sign * mp.log(scale), 1 / mpf(shape)), sign, loc)


def _generalized(image, loc, scale, xi):
    """loc + scale expm1(xi y) / xi."""
    sign, size = mp.sign(xi), abs(xi)
    offset, slope = (sign * mp.log(scale / size), size) if xi else (loc, scale)
    stretched = Image(
        image.standard,
        lambda t: offset + slope * image.to_x(t),
        lambda y: image.to_t((y - offset) / slope),
        *(offset + slope * end for end in image[3:]),
    )
    return _exp(stretched, sign, loc - scale / xi) if xi else stretched


def _gamma(shape, scale):
    def density(t):
        return mp.exp(shape * t - mp.exp(t)) * mp.rgamma(shape) if t < 8 else 0

    return _power(Standard(density, lambda t: _gamma_tails(shape, t)), 1, 1, scale)


def _uniform(low, high):
    return Image(
        LOGISTIC,
        lambda t: low + (high - low) * mp.sigmoid(t),
        lambda x: mp.log((x - low) / (high - x)),
        low,
        high,
    )


def _p_max(side, sign):
    return lambda shape, power, rate: _exp(
        _power(LARGEST, sign, shape, 1 / power, -side * mp.log(rate) / power), side
    )


FAMILIES = {
    "Weibull": lambda shape, scale: _power(SMALLEST, 1, shape, scale),
    "Weibull3": lambda shape, scale, loc: _power(SMALLEST, 1, shape, scale, loc),
    "Exponential": lambda scale: _power(SMALLEST, 1, 1, scale),
    "Rayleigh": lambda scale: _power(SMALLEST, 1, 2, scale * mp.sqrt(2)),
    "Normal": lambda loc, scale: _line(NORMAL, loc, scale),
    "LogNormal": lambda mu, sigma: _exp(_line(NORMAL, mu, sigma)),
    "Gamma": _gamma,
    "Uniform": _uniform,
    "Gumbel": lambda loc, scale: _line(LARGEST, loc, scale),
    "GumbelMin": lambda loc, scale: _line(SMALLEST, loc, scale),
    "Frechet": lambda shape, scale, loc: _power(LARGEST, 1, shape, scale, loc),
    "ReversedWeibull": lambda shape, scale, loc: _power(LARGEST, -1, shape, scale, loc),
    "GEV": lambda loc, scale, xi: _generalized(_line(LARGEST, 0, 1), loc, scale, xi),
    "GEVMin": lambda loc, scale, xi: _generalized(_line(SMALLEST, 0, 1), loc, scale, -xi),
    "GPD": lambda loc, scale, xi: _generalized(_power(SMALLEST, 1, 1, 1), loc, scale, xi),
    "GPDMin": lambda loc, scale, xi: _generalized(_power(LARGEST, -1, 1, 1), loc, scale, -xi),
    "LogFrechet": _p_max(1, 1),
    "LogWeibull": _p_max(1, -1),
    "InverseLogFrechet": _p_max(-1, 1),
    "InverseLogWeibull": _p_max(-1, -1),
    "StandardFrechet": lambda power, rate: _power(LARGEST, 1, power, rate ** (-1 / power)),
    "StandardWeibull": lambda power, rate: _power(LARGEST, -1, power, rate ** (-1 / power)),
}


def components(law):
    """(weight, image) for a law, or for each law of a mixture."""
    params = law["params"]
    if law["family"] == "Mixture":
        total = mp.fsum(params["weights"])
        return [
            (w / total, components(part)[0][1])
            for w, part in zip(params["weights"], params["laws"], strict=True)
        ]
    return [(1, FAMILIES[law["family"]](**{name: mpf(value) for name, value in params.items()}))]


def tails(parts, x):
    each = [
        (0, 1) if x <= image.low else (1, 0) if x >= image.high else image.standard.tails(image.to_t(x))
        for _, image in parts
    ]
    return [mp.fdot([weight for weight, _ in parts], column) for column in zip(*each, strict=True)]


def at_least(count, n, p, q):
    """The binomial tail, summed term by term."""
    if p == 0 or q == 0:
        return mpf(q == 0)
    if count < n * p:
        return 1 - at_least(n - count + 1, n, q, p)
    term = total = mp.binomial(n, count) * p**count * q ** (n - count)
    for j in range(count, n):
        term *= p / q * (n - j) / (j + 1)
        total += term
        if term < total * 1e-20:
            break
    return total


def probability(stress, strength, copula=None, s=1, k=1, *, of_failure=True, digits=40):
    with mp.workdps(digits):
        stresses, strengths = components(stress), components(strength)

    def given_stress(x):
        below, above = tails(strengths, x)
        if copula is None or below == 0 or above == 0:
            return at_least(k - s + 1, k, below, above) if of_failure else at_least(s, k, above, below)
        u, v = (min(max(p, mp.eps**3), 1 - mp.eps) for p in (below, tails(stresses, x)[0]))
        failure = copulas.conditional(copula["family"], copula["params"]["theta"], u, v)
        return failure if of_failure else abs(1 - failure)

    def share(image):
        def integrand(t):
            with mp.workdps(digits):
                density = image.standard.density(t)
                return density * given_stress(image.to_x(t)) if density > mpf(10) ** -340 else mpf(0)

        with mp.workdps(digits):
            ends = [end for _, other in stresses + strengths for end in other[3:]]
            kinks = [image.to_t(x) for x in ends if image.low < x < image.high]
            if copula and copula["family"] == "Clayton" and copula["params"]["theta"] < 0:
                kinks.append(_support_border(image, stresses, strengths, -copula["params"]["theta"]))
        return _integral(integrand, [t for t in kinks if mp.isfinite(t) and abs(t) < 5000])

    with mp.workdps(17):
        return mp.fsum(weight * share(image) for weight, image in stresses)


def _support_border(image, stresses, strengths, power):
    """The t at which the pair enters the support of a negative Clayton copula."""
    low, high = mpf(-800), mpf(800)
    for _ in range(75):
        t = (low + high) / 2
        x = image.to_x(t) if image.standard.density(t) > mpf(10) ** -340 else mp.inf * t
        inside = tails(stresses, x)[0] ** power + tails(strengths, x)[0] ** power > 1
        low, high = (low, t) if inside else (t, high)
    return high


def _integral(f, kinks):
    """Over the line: a scan finds the mass, and pieces are halved until two tanh-sinh levels agree."""
    points = sorted(
        [*(mp.sinh(mpf(i) / 5) for i in range(-46, 47)), *(t + d for t in kinks for d in (-0.01, 0, 0.01))]
    )
    values = {t: f(t) for t in points}
    for _ in range(8):
        at = max(range(1, len(points) - 1), key=lambda i: values[points[i]])
        closer = [(points[at] + points[at + step]) / 2 for step in (-1, 1)]
        values.update({t: f(t) for t in closer})
        points = sorted(points + closer)
    peak = max(values.values())
    if peak == 0:
        return mpf(0)
    live = [i for i, t in enumerate(points) if values[t] > 1e-20 * peak]
    span = points[max(live[0] - 1, 0) : live[-1] + 2]
    cuts = sorted({*span[::12], span[-1], *(t for t in kinks if span[0] < t < span[-1])})
    size = mp.fsum((b - a) * values[a] for a, b in itertools.pairwise(span))

    def piece(a, b, depth):
        value, error = mp.quad(lambda t: f(t) / size, [a, b], maxdegree=4, error=True)
        if error < 1e-15:
            return value
        assert depth < 50, "the reference did not converge"
        return piece(a, (a + b) / 2, depth + 1) + piece((a + b) / 2, b, depth + 1)

    return size * mp.fsum(piece(a, b, 0) for a, b in itertools.pairwise(cuts))
