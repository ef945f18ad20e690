"""The scaled gamma function and H."""

import numpy as np
from harness import Row
from scipy.integrate import tanhsinh
from scipy.special import gamma, gammaincc

from lifetail.special import extreme_h, gamma_upper_scaled


def gamma_arguments(n):
    rng = np.random.default_rng(0)
    return rng.uniform(0.1, 5, n), 10 ** rng.uniform(-3, 3, n)


def h_arguments(n):
    """Mild parameters, which the peer integrates correctly."""
    rng = np.random.default_rng(0)
    a1, a2, a4, a6 = rng.uniform(0.2, 3, (4, n))
    a3, a5 = rng.uniform(0.5, 3, (2, n)) * rng.choice([-1, 1], n)
    return a1, a2, a3, a4, a5, a6


def h_integrand(y, a1, a2, a3, a4, a5, a6):
    return np.exp(a6 * np.log(y) - a1 * y - (a2 * y**a3 + a4) ** a5)


def call(function, arguments):
    return lambda: function(*arguments)


def rows():
    a, x = gamma_arguments(100_000)
    in_range = x < 600  # beyond, the peer underflows
    yield Row(
        work="Scaled gamma, 100,000 values",
        ours=call(gamma_upper_scaled, (a, x)),
        peer_name="SciPy gammaincc",
        peer=call(gammaincc, (a, x)),
        required=1.5,
        agree=lambda ours, q: np.allclose((ours * np.exp(-x) / gamma(a))[in_range], q[in_range], 1e-11, 0),
        transcendentals=3 * x.size,
        tenfold=lambda: call(gamma_upper_scaled, gamma_arguments(1_000_000)),
    )
    parameters = h_arguments(1000)
    yield Row(
        work="H, 1,000 values",
        ours=call(extreme_h, parameters),
        peer_name="SciPy tanhsinh",
        peer=lambda: tanhsinh(h_integrand, 0, np.inf, args=parameters).integral,
        required=10,
        agree=lambda ours, theirs: np.allclose(ours, theirs, 1e-6, 0),
        transcendentals=6 * 80 * 1000,  # six at each of about 80 nodes
        tenfold=lambda: call(extreme_h, h_arguments(10_000)),
    )
