import numpy as np
import pytest
from scipy import stats

import lifetail as lt
from lifetail.repair.parameter_draws import draw_parameters
from lifetail.repair.tally import Counts, Tally


@pytest.mark.parametrize("horizon", [1e-9, 15.0])
def test_a_poisson_process_has_closed_forms(horizon, fleet):
    fit = lt.fit_repair(fleet, "nhpp")
    scale, shape, _ = fit.params.values()
    so_far = (fleet.end / scale) ** shape
    means = so_far * np.expm1(shape * np.log1p(horizon / fleet.end))
    forecast = fit.forecast(horizon, level=0.9, replicates=20_000, rng=0)
    assert forecast.unit_expected == pytest.approx(means, rel=1e-10, abs=0)
    assert forecast.curve[-1] == pytest.approx(forecast.expected, rel=1e-12, abs=0)
    assert (forecast.lower, forecast.upper) == pytest.approx(
        stats.poisson.ppf([0.05, 0.95], means.sum()), abs=1
    )
    assert forecast.unit_upper == pytest.approx(stats.poisson.ppf(0.95, means), abs=1)
    assert forecast.failure_probability == pytest.approx(-np.expm1(-means), rel=1e-12, abs=0)
    assert forecast.next_failure == pytest.approx(
        scale * (so_far + np.log(2)) ** (1 / shape) - fleet.end, rel=1e-11
    )
    assert fit.next_gap(unit=2).ppf(0.95) == pytest.approx(forecast.next_failure_upper[1], rel=1e-12)


@pytest.mark.parametrize("model", ["kijima1", "kijima2"])
def test_a_forecast_goes_on_from_the_middle_of_a_gap(model):
    history = lt.RepairHistory([9, 17, 23, 30, 34, 39, 42, 45], failed=[1] * 7 + [0])
    fit = lt.fit_repair(history, model, q_bounds=(0.5, 0.5))
    scale, shape, q = fit.params.values()
    keep, age = 1 if model == "kijima1" else q, 0
    for gap in history.gaps[:-1]:
        age = keep * age + q * gap
    rng, size = np.random.default_rng(0), 40_000
    ages, elapsed, clock, counts = np.full(size, age), 3, np.zeros(size), np.zeros(size)
    while clock.min() < 8:
        gaps = (
            scale * (((ages + elapsed) / scale) ** shape + rng.exponential(size=size)) ** (1 / shape) - ages
        )
        clock += gaps - elapsed
        counts += clock <= 8
        ages, elapsed = keep * ages + q * gaps, 0
    assert fit.forecast(8, rng=0).expected == pytest.approx(counts.mean(), rel=0.015)
    assert fit.next_gap().virtual_age == pytest.approx(age + 3, rel=1e-13)


@pytest.mark.parametrize("model", ["kijima1", "mixed"])
def test_uncertain_parameters_widen_the_intervals_whatever_the_workers(model, fleet):
    fit, options = lt.fit_repair(fleet, model), {"replicates": 300, "rng": 0}
    plain, wide = (fit.forecast(100, parameter_uncertainty=flag, **options) for flag in (False, True))
    assert wide.lower < plain.lower < plain.expected == wide.expected < plain.upper < wide.upper
    assert fit.forecast(100, parameter_uncertainty=True, workers=2, **options).to_dict() == wide.to_dict()
    assert "prediction interval" in wide.summary()


def test_the_next_failure_under_an_uncertain_rate():
    # With a rate that has a gamma law, the survival is (1 + t / 9)^-3.
    fit = lt.fit_repair(lt.RepairHistory([2, 5, 9]), "hpp")
    late = fit.forecast(1, parameter_uncertainty=True, replicates=500, rng=0).next_failure_upper[0]
    assert (1 + late / 9) ** -3 == pytest.approx(0.025, rel=0.25)


def test_drawn_parameters_follow_the_likelihood(fleet):
    rng = np.random.default_rng(0)
    poisson = lt.fit_repair(lt.RepairHistory([3, 8, 11, 13, 14.5, 15.1]), "nhpp")
    shapes = np.array(list(draw_parameters(poisson, 1000, rng)))[:, 1]
    assert stats.kstest(shapes * 6 / poisson.params["shape"], "gamma", args=(5,)).pvalue > 0.01
    fit, q = lt.fit_repair(fleet), (np.arange(200) + 0.5) / 200
    density = np.exp(fit.profile(q).loglik - fit.loglik) / (1 + q) ** 2
    drawn = np.array(list(draw_parameters(fit, 2000, rng)))[:, 2]
    assert drawn.mean() == pytest.approx(np.average(q, weights=density), rel=0.1)


def test_an_exploding_forecast_is_an_error(fleet):
    with pytest.raises(lt.DataError, match="explodes"):
        lt.fit_repair(fleet, "kijima2", q_bounds=(1.5, 1.5)).forecast(1e5, rng=0)
    with pytest.raises(lt.DataError, match="limit of 10 failures"):
        lt.fit_repair(fleet, "hpp").forecast(1000, max_failures=10, rng=0)


def test_bad_arguments(fleet):
    fit = lt.fit_repair(fleet)
    for call, message in [
        (lambda: fit.forecast(0), "horizon"),
        (lambda: fit.forecast(1, level=1), "level"),
        (fit.next_gap, "say which"),
        (lambda: fit.next_gap("x"), "no unit 'x'"),
    ]:
        with pytest.raises(lt.DataError, match=message):
            call()


def test_the_tally_gives_the_quantiles_of_all_its_parts():
    counts = np.random.default_rng(0).poisson([1, 50, 9000], size=(30_000, 3)).astype(float)
    counts[:900, 0] = np.inf
    tally = Tally()
    for part in np.split(counts, 300):
        tally.add(Counts.of(part))
    for rank in (750, 15_000, 29_250):
        assert tally.quantile(rank / 30_000).tolist() == np.sort(counts, axis=0)[rank - 1].tolist()
