"""The tails of the gamma function in mpmath. Each function takes floats and gives an mpf."""

import mpmath as mp

DIGITS = 45


def _log_tail_integral(a, x, direction):
    """The log of the integral of t^(a-1) e^-t from x upward (1) or downward (-1), away from the mode."""

    def drop(u):  # of the log integrand, at t = x e^(direction u)
        return x * mp.expm1(direction * u) - a * direction * u

    scale = 1 / (abs(x - a) + mp.sqrt(x))
    cuts = [0, 1]
    while drop(scale * cuts[-1]) < 110:
        cuts.append(2 * cuts[-1])
    area = mp.quad(lambda v: mp.exp(-drop(scale * v)), cuts, method="gauss-legendre")
    return a * mp.log(x) - x + mp.log(area * scale)


def _upper(a, x):
    if x > 30 + max(a, 0) or (a > 1000 and x > a):
        return mp.exp(_log_tail_integral(a, x, 1))
    if a > 1000:
        return mp.gamma(a) - _lower(a, x)
    return mp.gammainc(a, x)


def _lower(a, x):
    return mp.exp(_log_tail_integral(a, x, -1)) if a > 1000 else mp.gammainc(a, 0, x)


def _scaled(a, x):
    if x > 1e6 * (1 + abs(a)):  # DLMF 8.11.2
        return x ** (a - 1) * mp.fsum(mp.ff(a - 1, k) / x**k for k in range(14))
    return mp.exp(x) * _upper(a, x)


def _log_upper(a, x):
    return mp.log(_scaled(a, x)) - x


def _log_regularized(a, x):
    """(log P, log Q), the larger from the smaller."""
    if x < a or (x < 1 and x**a < 0.5):
        p = _lower(a, x) / mp.gamma(a)
        return mp.log(p), mp.log1p(-p)
    log_q = _log_upper(a, x) - mp.loggamma(a)
    return mp.log1p(-mp.exp(log_q)) if log_q > -1000 else mp.mpf(0), log_q


def _difference(a, x, order):
    step = mp.mpf(2) ** -42 * min(1, abs(a) + 1e-3)
    above, below = _scaled(a + step, x), _scaled(a - step, x)
    return (above - below) / (2 * step) if order == 1 else (above - 2 * _scaled(a, x) + below) / step**2


def _log_gamma_upper(a, x):
    return mp.loggamma(a) + _log_regularized(a, x)[1] if 0 < x < a else _log_upper(a, x)


FUNCTIONS = {
    "gamma_upper": lambda a, x: _scaled(a, x) * mp.exp(-x),
    "gamma_upper_scaled": _scaled,
    "log_gamma_upper": _log_gamma_upper,
    "log_gammainc": lambda a, x: _log_regularized(a, x)[0],
    "log_gammaincc": lambda a, x: _log_regularized(a, x)[1],
    "gamma_upper_scaled_da": lambda a, x: _difference(a, x, 1),
    "gamma_upper_scaled_da2": lambda a, x: _difference(a, x, 2),
}


def gamma_reference(name, a, x):
    with mp.workdps(DIGITS + (15 if "_da" in name else 0)):
        return FUNCTIONS[name](mp.mpf(a), mp.mpf(x))
