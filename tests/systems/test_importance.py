import mpmath as mp
import numpy as np
import pytest

import lifetail as lt
from lifetail.systems import birnbaum_importance
from reference import systems as exact

PAIRS = [(0.7, 300), (1, 120), (1.5, 90), (2, 100), (3.5, 60), (2, 100)]
TIMES = [1e-60, 0.01, 30.0, 90.0, 400.0, 1e4]


def exact_logs(pairs, k):
    with mp.workdps(50):
        values = [[exact.weibull(*pair)(t) for pair in pairs] for t in TIMES]
        return np.array([[float(mp.log(b)) for b in exact.birnbaum(row, k)] for row in values]).T


@pytest.mark.parametrize("k", range(1, 7))
def test_agrees_with_mpmath(k):
    different = birnbaum_importance(lt.k_out_of_n([lt.Weibull(*pair) for pair in PAIRS], k=k), TIMES)
    np.testing.assert_allclose(different.log_importance, exact_logs(PAIRS, k), rtol=1e-13, atol=1e-13)
    copies = birnbaum_importance(lt.k_out_of_n(lt.Weibull(2, 100), k=k, n=6), TIMES)
    np.testing.assert_allclose(
        copies.log_importance, exact_logs([(2, 100)] * 6, k)[:1], rtol=1e-13, atol=1e-13
    )


def test_the_density_is_the_sum_of_importance_times_density():
    many = [lt.Weibull(1 + i / 100, 50 + i) for i in range(300)]
    blocks = [lt.k_out_of_n(many, k=200), lt.series([lt.parallel(many[0], n=3), many[9]])]
    system = lt.k_out_of_n(lt.parallel(blocks), k=900, n=1000)
    times = np.array([5.0, 100.0, 115.0, 300.0])
    result = birnbaum_importance(system, times)
    terms = result.log_importance + np.log(result.copies)[:, None] + [p.logpdf(times) for p in result.parts]
    np.testing.assert_allclose(np.logaddexp.reduce(terms), system.logpdf(times), rtol=1e-12)
    assert result.paths[-2:] == ((0, 1, 0, 0), (0, 1, 1))
    assert result.copies[-2:] == (3000, 1000)
    assert len(result.summary().splitlines()) == 21


def test_parts_that_are_certain_to_work_or_to_have_failed():
    parts = [lt.Uniform(0, 4), lt.Uniform(1, 5), lt.Uniform(2, 3)]
    result = birnbaum_importance(lt.k_out_of_n(parts, k=2), [-1, 0.5, 3.5, 4.5, 6])
    expected = [[0, 0, 0.375, 0.125, 0], [0, 0.125, 0.125, 0, 0], [0, 0.125, 0.40625, 0.125, 0]]
    np.testing.assert_allclose(result.importance, expected, rtol=1e-14)
    assert birnbaum_importance(lt.series(parts), 3.5).importance == pytest.approx([0, 0, 0.125 * 0.375])
    assert birnbaum_importance(lt.k_out_of_n(parts[0], k=2, n=3), 0).importance == [0]


def test_bad_input_is_named():
    with pytest.raises(lt.DataError, match="single part"):
        birnbaum_importance(lt.Weibull(2, 1), 1)
    with pytest.raises(lt.DataError, match=r"time\[1\] is nan"):
        birnbaum_importance(lt.series(lt.Weibull(2, 1), n=2), [1, np.nan])
