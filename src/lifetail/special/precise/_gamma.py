"""The gamma tails in mpmath. Its own function serves small x; elsewhere it can be slow, or give up."""

from lifetail.errors import ConvergenceError
from lifetail.special.precise._digits import Context, Mpf, Real, to_digits

MAX_TERMS = 2_000_000


def gamma_upper(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """The upper incomplete gamma function, for any real a and x >= 0."""
    return to_digits(lambda mp, a, x: mp.exp(_log_scaled(mp, a, x) - x), digits, a=a, x=x)


def gamma_upper_scaled(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """exp(x) * gamma_upper(a, x)."""
    return to_digits(lambda mp, a, x: mp.exp(_log_scaled(mp, a, x)), digits, a=a, x=x)


def log_gamma_upper(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """The logarithm of gamma_upper(a, x)."""
    return to_digits(_log_upper, digits, a=a, x=x)


def log_gammainc(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """log P(a, x), for a >= 0 and x >= 0."""
    return to_digits(lambda mp, a, x: _log_regularized(mp, a, x)[0], digits, a=a, x=x)


def log_gammaincc(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """log Q(a, x), for a >= 0 and x >= 0."""
    return to_digits(lambda mp, a, x: _log_regularized(mp, a, x)[1], digits, a=a, x=x)


def gamma_upper_scaled_da(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """The derivative of gamma_upper_scaled(a, x) in a."""
    return to_digits(lambda mp, a, x: _derivative(mp, a, x, 1), digits, a=a, x=x)


def gamma_upper_scaled_da2(a: Real, x: Real, *, digits: int = 50) -> Mpf:
    """The second derivative of gamma_upper_scaled(a, x) in a."""
    return to_digits(lambda mp, a, x: _derivative(mp, a, x, 2), digits, a=a, x=x)


def _suits_fraction(mp: Context, a: Mpf, x: Mpf) -> bool:
    return bool(x > max(a, 0) + mp.dps // 4 or a < -3 * mp.dps)


def _fraction(mp: Context, a: Mpf, x: Mpf) -> Mpf:
    """e^x x^-a Gamma(a, x) by Lentz's method on DLMF 8.9.2."""
    level = x + 1 - a
    upper, lower, value = level, mp.zero, level
    for k in range(1, MAX_TERMS):
        level += 2
        upper, lower = level - k * (k - a) / upper, 1 / (level - k * (k - a) * lower)
        value *= upper * lower
        if abs(upper * lower - 1) < 16 * mp.eps:
            return 1 / value
    raise ConvergenceError(f"the continued fraction needs more than {MAX_TERMS:,} terms")


def _log_p(mp: Context, a: Mpf, x: Mpf) -> Mpf:
    """DLMF 8.5.1."""
    series = mp.hypsum(1, 1, ("R", "R"), [mp.one, a + 1], x, maxterms=MAX_TERMS)
    return a * mp.log(x) - x - mp.loggamma(a + 1) + mp.log(series)


def _log_scaled(mp: Context, a: Mpf, x: Mpf) -> Mpf:
    if x <= 0:
        return mp.nan if x < 0 else mp.loggamma(a) if a > 0 else mp.inf
    if _suits_fraction(mp, a, x):
        return a * mp.log(x) + mp.log(_fraction(mp, a, x))
    if a < 1:
        return x + mp.log(mp.gammainc(a, x))
    with mp.extradps(int(max(x - a, 0))):  # Q is at least about e^(a - x)
        return x + mp.loggamma(a) + _log_complement(mp, _log_p(mp, a, x))


def _log_complement(mp: Context, log_p: Mpf) -> Mpf:
    return mp.log1p(-mp.exp(log_p)) if log_p < -1 else mp.log(-mp.expm1(log_p))


def _log_regularized(mp: Context, a: Mpf, x: Mpf) -> tuple[Mpf, Mpf]:
    if a < 0 or x < 0 or a == x == 0:
        return mp.nan, mp.nan
    if a == 0 or x == 0:
        return (mp.zero, -mp.inf) if a == 0 else (-mp.inf, mp.zero)
    if x < a or a * mp.log(x) < -1:
        log_p = _log_p(mp, a, x)
        return log_p, _log_complement(mp, log_p)
    log_q = _log_scaled(mp, a, x) - x - mp.loggamma(a)
    return _log_complement(mp, log_q), log_q


def _log_upper(mp: Context, a: Mpf, x: Mpf) -> Mpf:
    """Below the mean, this form keeps the small values next to log Gamma(1) = log Gamma(2) = 0."""
    return mp.loggamma(a) + _log_regularized(mp, a, x)[1] if 0 < x < a else _log_scaled(mp, a, x) - x


def _derivative(mp: Context, a: Mpf, x: Mpf, order: int) -> Mpf:
    if x < 0 or (x == 0 and a <= 0):
        return (-1) ** order * _log_scaled(mp, a, x)
    # A central difference errs by step^2, and cancels step^order.
    step = mp.mpf(10) ** -(mp.goal // 2 + 4) * (min(a, 1) if a > 0 and x == 0 else 1)
    with mp.extradps(order * (mp.goal // 2 + 4)):
        below, above = (mp.exp(_log_scaled(mp, a + shift, x)) for shift in (-step, step))
        if order == 1:
            return (above - below) / (2 * step)
        return (above - 2 * mp.exp(_log_scaled(mp, a, x)) + below) / step**2
