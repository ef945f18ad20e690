import os
import subprocess
import sys

import mpmath
import numpy as np
import pytest

from lifetail._core.numerics.elementary import apply

NAMES = ["exp", "expm1", "log", "log1p"]


def arguments(name, size=1500):
    rng = np.random.default_rng(1)
    tiny = 10.0 ** rng.uniform(-323, 0, size)
    if name.startswith("exp"):
        wide = [rng.uniform(-745, 709.78, size), rng.uniform(-745.2, -707, size), [709.782712893384]]
        return np.concatenate([*wide, rng.uniform(-1.2, 1.2, 3 * size), tiny, -tiny])
    wide = 10.0 ** rng.uniform(-323, 308, size)
    if name == "log":
        return np.concatenate([wide, rng.uniform(0.3, 3, 3 * size), 1 + rng.normal(0, 1e-8, size)])
    near_pole = 10.0 ** rng.uniform(-15, 0, size) - 1
    return np.concatenate([wide, rng.uniform(-0.7, 2, 3 * size), -tiny, near_pole, [2.0**53, 2.0**53 + 2]])


@pytest.mark.parametrize("name", NAMES)
def test_within_two_ulp(name):
    x = arguments(name)
    with mpmath.workprec(100):
        exact = [getattr(mpmath, name)(mpmath.mpf(value)) for value in x]
        worst = max(
            abs(mpmath.mpf(got) - want) / np.spacing(abs(float(want)))
            for got, want in zip(apply(name, x), exact, strict=True)
        )
    assert worst < 2


@pytest.mark.parametrize("name", NAMES)
def test_special_values_match_ieee(name):
    x = np.array([0.0, -0.0, np.inf, -np.inf, np.nan, 5e-324, -5e-324, -1e308, -800.0, -1.0, 1.0, 1e308] * 3)
    with np.errstate(all="ignore"):
        want = getattr(np, name)(x)
    got = apply(name, x)
    np.testing.assert_allclose(got, want, rtol=4e-16)
    assert np.array_equal(np.signbit(got[want == 0]), np.signbit(want[want == 0]))


@pytest.mark.parametrize("name", NAMES)
def test_result_does_not_depend_on_the_position(name):
    x = arguments(name, 5)
    assert apply(name, x).tolist() == [apply(name, x[i : i + 1])[0] for i in range(x.size)]


def test_the_baseline_can_be_forced():
    code = "from lifetail._core.numerics.elementary import vector_path; print(vector_path())"
    environment = os.environ | {"LIFETAIL_BASELINE": "1"}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment).strip() == b"baseline"
