"""Seeded samples of each region of the special functions, their reference values, and the error measures."""

import zlib
from pathlib import Path

import mpmath as mp
import numpy as np

from reference.extreme_h import log_h_reference
from reference.gamma_tails import gamma_reference

# Written by: python scripts/special_accuracy.py --store --size 20 --seed 1
STORED = Path(__file__).with_name("special_values.json")

TAILS = ("gamma_upper", "gamma_upper_scaled")
LOGS = ("log_gamma_upper", "log_gammainc", "log_gammaincc")
DERIVATIVES = ("gamma_upper_scaled_da", "gamma_upper_scaled_da2")
BOUNDS = dict.fromkeys(TAILS + LOGS, 2e-14) | dict.fromkeys(DERIVATIVES, 1e-12) | {"log_extreme_h": 1e-13}


def _decades(rng, low, high):
    return float(10 ** rng.uniform(np.log10(low), np.log10(high)))


def _signed(rng, low, high):
    return _decades(rng, low, high) * float(rng.choice([-1, 1]))


def _near_mean(rng, a):
    return a, float(a * np.exp(_signed(rng, 0.01, 35) / np.sqrt(a + 200)))


GAMMA_REGIONS = {
    "a in [-50, 0], x in [1e-6, 1e3]": lambda r: (-_decades(r, 0.01, 50), _decades(r, 1e-6, 1e3)),
    "a near 0, -1, -2..., x in [1e-6, 30]": lambda r: (
        _signed(r, 1e-16, 1e-2) - int(_decades(r, 0.3, 50)),
        _decades(r, 1e-6, 30),
    ),
    "a in [-3, 3], x in [0.3, 4]": lambda r: (r.uniform(-3, 3), r.uniform(0.3, 4)),
    "a in [0, 170], x in [1e-3, 2e3]": lambda r: (_decades(r, 0.01, 170), _decades(r, 1e-3, 2e3)),
    "a in [3, 170], x near a": lambda r: _near_mean(r, _decades(r, 3, 170)),
    "x in [1e-300, 1e-6]": lambda r: (max(_signed(r, 1e-3, 170), -50.0), _decades(r, 1e-300, 1e-6)),
    "x in [1e3, 1e300]": lambda r: (max(_signed(r, 1e-3, 170), -50.0), _decades(r, 1e3, 1e300)),
}
LARGE_A_REGIONS = {
    "a in [170, 1e8], x near a": lambda r: _near_mean(r, _decades(r, 170, 1e8)),
    "a in [170, 1e8], x / a in [1e-3, 30]": lambda r: (a := _decades(r, 170, 1e8), a * _decades(r, 1e-3, 30)),
}


def _h_point(rng, **chosen):
    point = {
        "a1": _decades(rng, 1e-3, 1e3),
        "a2": _decades(rng, 1e-3, 1e3),
        "a3": _signed(rng, 0.1, 10),
        "a4": rng.uniform(0, 30) if rng.random() < 0.3 else _decades(rng, 1e-4, 30),
        "a5": _signed(rng, 0.1, 10),
        "a6": _decades(rng, 0.05, 31) - 1,
    }
    return tuple((point | chosen).values())


def _h_without_linear_term(rng):
    a3 = _signed(rng, 0.1, 10)
    return _h_point(
        rng, a1=0.0, a3=a3, a5=_decades(rng, 0.1, 10), a6=np.sign(a3) * _decades(rng, 0.01, 30) - 1
    )


H_REGIONS = {
    "a5 > 0": lambda r: _h_point(r, a5=_decades(r, 0.1, 10)),
    "a5 < 0": lambda r: _h_point(r, a5=-_decades(r, 0.1, 10)),
    "a5 < -1, a4 in [0.5, 1]: two peaks": lambda r: _h_point(r, a4=r.uniform(0.5, 1), a5=-r.uniform(1, 10)),
    "a3, a5 of size 5 to 10: cliffs": lambda r: _h_point(r, a3=_signed(r, 5, 10), a5=_signed(r, 5, 10)),
    "a6 + 1 in [1e-15, 0.01]": lambda r: _h_point(r, a6=_decades(r, 1e-15, 0.01) - 1),
    "a4 = 0": lambda r: _h_point(r, a4=0.0),
    "a5 = 1": lambda r: _h_point(r, a5=1.0),
    "a1 = 0": _h_without_linear_term,
}


def regions(name):
    if name == "log_extreme_h":
        return H_REGIONS
    return GAMMA_REGIONS | LARGE_A_REGIONS if name in LOGS else GAMMA_REGIONS


def sample(name, region, size, seed=0):
    """Up to `size` points of the region that lie in the function's domain."""
    rng = np.random.default_rng([seed, zlib.crc32(f"{name} {region}".encode())])
    points = [regions(name)[region](rng) for _ in range(size)]
    return [point for point in points if point[0] > 0 or "gammainc" not in name]


def reference(name, point):
    return log_h_reference(*point) if name == "log_extreme_h" else gamma_reference(name, *point)


def error(name, value, truth):
    """Relative; but against at least 1 for log H, and against the least normal double for the rest."""
    if np.isinf(float(truth)):
        return 0.0 if value == float(truth) else np.inf
    floor = 1.0 if name == "log_extreme_h" else np.finfo(float).tiny
    with mp.workdps(30):
        return float(abs(float(value) - truth) / max(abs(truth), floor)) if np.isfinite(value) else np.inf
