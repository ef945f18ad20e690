import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetail as lt
from lifetail.lifetest import order_moments
from reference import order_moments as reference


@pytest.mark.parametrize(
    ("n", "removed"), [(2, [0, 0]), (7, [0] * 7), (30, [10, 0, 3, 0, 12]), (10**12, [0, 0, 10**12 - 3])]
)
def test_every_entry_against_the_alternating_sums(n, removed):
    means, cov = order_moments(n, removed=removed)
    at_risk = np.cumsum(np.add(removed, 1)[::-1])[::-1].tolist()
    for j in range(len(removed)):
        assert_allclose((means[j], cov[j, j]), reference.mean_and_variance(at_risk, j + 1), rtol=1e-13)
        for i in range(j):
            assert (
                cov[i, j]
                == cov[j, i]
                == pytest.approx(reference.covariance(at_risk, i + 1, j + 1), rel=1e-13, abs=0)
            )


def test_a_thousand_units():
    means, cov = order_moments(1000)
    at_risk = list(range(1000, 0, -1))
    for j in (1, 2, 100, 300):
        mean, variance = reference.mean_and_variance(at_risk, j)
        assert means[j - 1] == pytest.approx(mean, rel=1e-13, abs=1e-13)
        assert cov[j - 1, j - 1] == pytest.approx(variance, rel=1e-12, abs=0)
    assert cov[2, 11] == pytest.approx(reference.covariance(at_risk, 3, 12), rel=1e-12, abs=0)


@pytest.mark.parametrize("n", [1, 60, 1000])
def test_the_ordered_sample_has_the_sums_of_the_unordered_one(n):
    means, cov = order_moments(n)
    assert means.sum() == pytest.approx(-n * np.euler_gamma, rel=1e-13)
    assert cov.sum() == pytest.approx(n * np.pi**2 / 6, rel=1e-13)
    assert np.trace(cov) + means @ means == pytest.approx(n * (np.pi**2 / 6 + np.euler_gamma**2), rel=1e-13)


def test_dropping_a_unit_at_random_gives_the_products_of_a_smaller_sample():
    n = 400
    large, small = (cov + np.outer(means, means) for means, cov in (order_moments(n), order_moments(n - 1)))
    i, j = np.triu_indices(n - 1, 1)
    mixed = (i + 1) * large[i + 1, j + 1] + (j - i) * large[i, j + 1] + (n - j - 1) * large[i, j]
    assert_allclose(mixed / n, small[i, j], rtol=1e-12, atol=1e-13)


def test_table_3_3_of_mean_gaps():
    printed = [1.068252, 0.577339, 0.422889, 0.356967, 0.334089, 0.349907, 0.449338]
    assert_allclose(np.diff(order_moments(8)[0]), printed, atol=1e-6)


def test_the_cache_cannot_be_spoiled():
    means, cov = order_moments(12)
    assert order_moments(12.0)[1] is cov
    assert not means.flags.writeable
    assert not cov.flags.writeable


@pytest.mark.parametrize(
    ("arguments", "removed", "cause"),
    [
        ((2001,), None, "limit of 2,000"),
        ((10**9,), None, "limit"),
        ((0,), None, "at least 1"),
        ((2.5,), None, "whole"),
        ((5, 6), None, "only n = 5"),
        ((5,), [1, 1], "add up"),
        ((5,), [-1, 4], r"removed\[0\]"),
        ((5, 3), [1, 2], "3 are needed"),
    ],
)
def test_refusals(arguments, removed, cause):
    with pytest.raises(lt.DataError, match=cause):
        order_moments(*arguments, removed=removed)
