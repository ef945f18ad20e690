import numpy as np
import pytest

import lifetail as lt


def test_a_sample_with_no_estimate_is_marked():
    time = np.array([[1, 2, 3], [2, 2, 2], [1, 5, 9], [0, 1, 2], [4, 5, 7]])
    failed = np.array([[1, 1, 0], [1, 1, 1], [0, 0, 0], [1, 1, 1], [1, 1, 1]])
    many = lt.fit_many(lt.Weibull, time, failed=failed)
    assert many.ok.tolist() == [True, False, False, False, True]
    assert np.isnan([many.loglik[~many.ok], many.params["shape"][~many.ok]]).all()
    assert many.params["scale"][4] == pytest.approx(lt.fit(lt.Weibull, time[4]).params["scale"], rel=1e-14)
    assert "1 of 5 samples have no estimate: no failures." in many.summary()


def test_tables_sequences_and_workers_agree():
    table = lt.Weibull(2, 5).rvs((5000, 20), rng=0)
    results = [
        lt.fit_many(lt.Weibull, table),
        lt.fit_many(lt.Weibull, table, workers=2),
        lt.fit_many(lt.Weibull, list(table)),
    ]
    assert results[0].to_dict() == results[1].to_dict() == results[2].to_dict()


def test_fixed_parameters_and_spacings():
    table = lt.Weibull3(2, 5, 1).rvs((3, 40), rng=0)
    many = lt.fit_many(lt.Weibull3, table, method="mps", fixed={"shape": 2})
    one = lt.fit(lt.Weibull3, table[2], method="mps", fixed={"shape": 2})
    assert {name: values[2] for name, values in many.params.items()} == pytest.approx(one.params, rel=1e-13)


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (np.array([[1, 2], [3, np.nan]]), {}, r"samples\[1, 1\] is nan"),
        (np.array([[1, 2], [3, -4]]), {}, r"samples\[1\]: time\[1\] is -4"),
        ([[1, 2], [3, "x"]], {}, r"samples\[1\]: time\[1\] is 'x'"),
        ([], {}, "empty"),
        ([1, 2, 3], {}, "one-dimensional"),
        (np.ones((2, 3)), {"failed": np.ones((3, 2))}, "failed has the shape"),
        (np.ones((2, 3)), {"workers": 0}, "workers is 0"),
    ],
)
def test_bad_batches(samples, options, message):
    with pytest.raises(lt.DataError, match=message):
        lt.fit_many(lt.Weibull, samples, **options)


@pytest.mark.parametrize("criterion", ["aic", "bic", "edc"])
def test_compare_ranks_and_lists_what_has_no_estimate(criterion):
    x = lt.LogNormal(0, 2).rvs(200, rng=0)
    ranking = lt.compare([lt.Weibull, lt.Weibull3, lt.LogNormal, lt.StandardWeibull], x, criterion=criterion)
    assert [type(fit.law) for fit in ranking] == [lt.LogNormal, lt.Weibull]
    assert ranking.best is ranking[0]
    assert "no interior maximum" in ranking.failures["Weibull3"]
    assert "support" in ranking.to_dict()["failures"]["StandardWeibull"]
    assert "Weibull3: no interior maximum" in ranking.summary()
