"""Systems in mpmath. A part is a function from x to its (cdf, sf, pdf); so is a system."""

import mpmath as mp

DIGITS = 60


def weibull(shape, scale, loc=0):
    def part(x):
        if x <= loc:
            return mp.mpf(0), mp.mpf(1), mp.mpf(0)
        age = mp.mpf(x) - loc
        z = (age / scale) ** shape
        return -mp.expm1(-z), mp.exp(-z), shape * z / age * mp.exp(-z)

    return part


def _log(p, q):
    return mp.log1p(-q) if q < 0.5 else mp.log(p)


def _log_binomial_term(j, n, p, q):
    ways = mp.loggamma(n + 1) - mp.loggamma(j + 1) - mp.loggamma(n - j + 1)
    return ways + j * _log(p, q) + (n - j) * _log(q, p)


def _rare_tail(rank, n, p, q):
    """P(at least rank events) above the mean: by terms, or by the beta integral where they are many."""
    term = mp.exp(_log_binomial_term(rank, n, p, q))
    if min(rank, n - rank) < 3000:
        total = mp.mpf(0)
        for j in range(rank, n + 1):
            total += term
            term *= mp.mpf(n - j) / (j + 1) * p / q
            if term < total * 1e-40:
                break
        return total
    width = min(mp.sqrt(p * q / n), 1 / abs((rank - 1) / p - (n - rank) / q))

    def relative_density(s):
        return mp.exp((rank - 1) * mp.log1p(-s * width / p) + (n - rank) * mp.log1p(s * width / q))

    cuts = [s for s in (0, 2, 6, 16, 40, 100) if s * width < p]
    return term * rank / p * width * mp.quad(relative_density, cuts, method="gauss-legendre", maxdegree=4)


def copies(part, k, n):
    """At least k of n copies must work."""
    rank = n - k + 1

    def system(x):
        p, q, f = part(x)
        if rank > (n + 1) * p:
            cdf = _rare_tail(rank, n, p, q)
            sf = 1 - cdf
        else:
            sf = _rare_tail(k, n, q, p)
            cdf = 1 - sf
        return cdf, sf, n * f * mp.exp(_log_binomial_term(rank - 1, n - 1, p, q))

    return system


def working_counts(values):
    """The chances that 0, 1, 2... of the parts work."""
    chances = [mp.mpf(1)]
    for p, q, _ in values:
        chances = [a * p + b * q for a, b in zip([*chances, 0], [0, *chances], strict=True)]
    return chances


def birnbaum(values, k):
    return [working_counts(values[:i] + values[i + 1 :])[k - 1] for i in range(len(values))]


def different(parts, k):
    """At least k of the parts must work."""

    def system(x):
        values = [part(x) for part in parts]
        chances = working_counts(values)
        density = mp.fdot([value[2] for value in values], birnbaum(values, k))
        return mp.fsum(chances[:k]), mp.fsum(chances[k:]), density

    return system


def logs(system, x):
    """logcdf, logsf, logpdf and loghazard as floats."""
    with mp.workdps(DIGITS):
        cdf, sf, pdf = system(x)
        return tuple(float(v) for v in (_log(cdf, sf), _log(sf, cdf), mp.log(pdf), mp.log(pdf / sf)))
