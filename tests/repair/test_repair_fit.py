import pickle
import tracemalloc

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize

import lifetail as lt
from reference.kijima import dense_grid, dense_profile, exact_loglik, simulate_gaps

MODELS = ("hpp", "renewal", "nhpp", "kijima1", "kijima2", "mixed")
WITH_ANSWERS = ("valve_seats", "halfbeak", "proschan_plane7914", "windshield_as_gaps")


@pytest.mark.parametrize("name", WITH_ANSWERS)
def test_published_histories_match(name, published, expected):
    history = published(name)
    for key, answer in expected[f"{name}.csv"].items():
        model, _, wider = key.partition("_q_up_to_")
        if answer is None:
            with pytest.raises(lt.NoMaximumError, match=r"tied.*resolution"):
                lt.fit_repair(history, model)
            continue
        fit = lt.fit_repair(history, model, q_bounds=(0, float(wider or 1)))
        assert fit.loglik == pytest.approx(answer["loglik"], rel=1e-10)
        assert fit.process.loglik(history) == pytest.approx(fit.loglik, rel=1e-13)
        for parameter in set(answer) & set(fit.params):
            assert fit.params[parameter] == pytest.approx(answer[parameter], rel=1e-8)
        if "local_maxima_at_q" in answer:
            assert fit.profile().maxima == pytest.approx(answer["local_maxima_at_q"], rel=1e-7)


@pytest.mark.parametrize("name", ["grampus", "proschan_aircon", "offshore_compressor"])
def test_the_other_published_histories_fit(name, published):
    history = published(name)
    loglik = {fit.model: fit.loglik for fit in lt.repair.compare(history, MODELS, resolution=1e-3).fits}
    for model in ("kijima1", "kijima2"):
        assert max(loglik["renewal"], loglik["nhpp"]) - 1e-9 <= loglik[model] <= loglik["mixed"] + 1e-9
        assert lt.fit_repair(history, model).loglik >= lt.fit_repair(history, "nhpp").loglik - 1e-9


def test_500_histories_never_fall_below_a_dense_scan():
    rng = np.random.default_rng(0)
    several = 0
    for _ in range(500):
        n, weight, high = rng.choice([5, 10, 20, 30]), rng.integers(2), rng.choice([1, 1, 1.5, 4])
        shape, q = rng.choice([0.4, 0.8, 1, 1.3, 2, 4, 15]), rng.choice([0, 1e-4, 0.1, 0.5, 0.9, 1])
        gaps = simulate_gaps(rng, n, shape, q, rng.integers(2))
        history = lt.RepairHistory.from_gaps(gaps)
        fit = lt.fit_repair(history, ("kijima2", "kijima1")[weight], q_bounds=(0, high))
        scan = dense_profile([[(gap, True, weight) for gap in gaps]], dense_grid(high))
        assert fit.loglik >= scan.max() - 1e-9
        several += any("rival" in note for note in fit.notes)
    assert several > 50


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("weight", [0, 1])
def test_censored_fleets_against_the_scan_and_mpmath(seed, weight, oracle_units):
    process = lt.KijimaProcess(lt.Weibull(0.6 + seed, 1), 0.2, weight)
    history = process.simulate(end=np.linspace(0.1, 6, 25), rng=seed)
    fit, units = lt.fit_repair(history, ("kijima2", "kijima1")[weight]), oracle_units(history, weight)
    assert fit.loglik == pytest.approx(float(exact_loglik(units, *fit.params.values())), rel=1e-12)
    grid = dense_grid(points=40)
    scan = dense_profile(units, grid)
    assert fit.profile(grid).loglik == pytest.approx(scan, rel=1e-10)
    assert fit.loglik >= scan.max() - 1e-9


def test_closed_forms():
    times = np.array([3.0, 8, 11, 13, 14.5, 15.1])
    history = lt.RepairHistory([*times, 16], failed=[1] * 6 + [0])
    shape = 6 / np.log(16 / times).sum()
    nhpp = {"scale": 16 / 6 ** (1 / shape), "shape": shape, "q": 1}
    assert lt.fit_repair(history, "nhpp").params == pytest.approx(nhpp, rel=1e-11)
    hpp = lt.fit_repair(history, "hpp")
    assert (hpp.params["scale"], hpp.loglik) == pytest.approx((16 / 6, 6 * np.log(6 / 16) - 6), rel=1e-13)
    assert hpp.stderr == pytest.approx({"scale": 16 / 6**1.5, "shape": 0, "q": 0}, rel=1e-9)
    assert hpp.aic == pytest.approx(2 - 2 * hpp.loglik)
    life = lt.fit(lt.Weibull, lt.LifeData(history.gaps, history.failed))
    assert lt.fit_repair(history, "renewal").loglik == pytest.approx(life.loglik, rel=1e-12)


@pytest.mark.parametrize("factor", [1e-200, 3600.0, 1e200])
@pytest.mark.parametrize("model", MODELS)
def test_the_unit_of_time_changes_nothing_else(model, factor, fleet):
    scaled = lt.RepairHistory(fleet.time * factor, fleet.unit, fleet.failed, fleet.kind)
    fit, other = lt.fit_repair(fleet, model), lt.fit_repair(scaled, model)
    assert other.params == pytest.approx(
        {**fit.params, "scale": fit.params["scale"] * factor}, rel=1e-5, abs=0
    )
    assert other.loglik + fleet.n_failures * np.log(factor) == pytest.approx(fit.loglik, rel=1e-11)
    assert other.stderr["scale"] == pytest.approx(fit.stderr["scale"] * factor, rel=1e-4, abs=0)


@pytest.mark.parametrize(("n", "q", "shape"), [(80, 2.0, 1.04), (90, 1e4, 1.001), (90, 1e4, 0.999)])
def test_ages_far_above_the_gaps_and_past_overflow(n, q, shape, oracle_units):
    history = lt.RepairHistory.from_gaps(np.random.default_rng(1).exponential(size=n))
    with mp.workdps(40 + int(n * np.log10(q))):
        exact = float(exact_loglik(oracle_units(history, 0), 1.5, shape, q))
    assert lt.KijimaProcess(lt.Weibull(shape, 1.5), q, 0).loglik(history) == pytest.approx(exact, rel=1e-12)
    assert lt.fit_repair(history, "kijima2", q_bounds=(q, np.inf)).loglik > exact


@pytest.mark.parametrize("seed", range(3))
def test_the_mixed_model_against_a_general_optimiser(seed, oracle_units):
    process = lt.KijimaProcess(lt.Weibull(2.5, 1), 0.4, {"a": 0.3, "b": 0.9})
    history = process.simulate(8, units=3, rng=seed)
    fit = lt.fit_repair(history, "mixed")
    scale, shape, q, *weights = fit.params.values()
    assert list(fit.params)[3:] == ["mix[a]", "mix[b]"]
    assert fit.loglik == pytest.approx(float(exact_loglik(oracle_units(history, weights), scale, shape, q)))

    def loss(x):
        return -dense_profile(oracle_units(history, x[1:]), x[:1])[0]

    for start in np.random.default_rng(seed).random((3, 3)):
        assert fit.loglik >= -optimize.minimize(loss, start, bounds=[(0, 1)] * 3).fun - 1e-8


def test_the_mixed_model_recovers_its_weights_and_can_hold_them():
    history = lt.KijimaProcess(lt.Weibull(4, 1), 0.3, {1: 0.2, 2: 0.8}).simulate(15, units=400, rng=0)
    fit = lt.fit_repair(history, "mixed")
    for name, truth in {"scale": 1, "shape": 4, "q": 0.3, "mix[1]": 0.2, "mix[2]": 0.8}.items():
        assert abs(fit.params[name] - truth) < 3.5 * fit.stderr[name] < 0.7 * truth
    assert lt.fit_repair(history, "mixed", mix={1: 0}).estimated == ("scale", "shape", "q", "mix[2]")
    assert lt.fit_repair(history, "mixed", mix=0).loglik == pytest.approx(
        lt.fit_repair(history, "kijima2").loglik
    )


@pytest.mark.parametrize("model", MODELS[:5])
def test_a_resolution_makes_ties_short_gaps(model, oracle_units):
    history = lt.RepairHistory([0, 9, 15, 15, 21, 24, 24, 24, 27, 31, 32, 33], failed=[1] * 11 + [0])
    fit = lt.fit_repair(history, model, resolution=1)
    units = oracle_units(history, float(model != "kijima2"))
    assert fit.loglik == pytest.approx(float(exact_loglik(units, **fit.params, resolution=1)), rel=1e-12)
    assert fit.process.loglik(history, resolution=1) == pytest.approx(fit.loglik, rel=1e-12)
    for name in fit.estimated:
        for change in (0.9999, 1.0001):
            moved = {**fit.params, name: fit.params[name] * change}
            assert moved["q"] > 1 or exact_loglik(units, **moved, resolution=1) <= fit.loglik + 1e-12
    assert "resolution" in fit.notes[0]


@pytest.mark.parametrize("seed", range(12))
def test_ties_give_the_highest_regular_maximum(seed):
    rng = np.random.default_rng(seed)
    gaps = simulate_gaps(rng, 30, rng.choice([2, 5]), rng.choice([0, 0.3]), 1)
    gaps[7] = 0
    fit = lt.fit_repair(lt.RepairHistory.from_gaps(gaps))
    scan = np.append(dense_profile([[(gap, True, 1) for gap in gaps]], dense_grid()[1:]), -np.inf)
    tops = scan[1:-1][(scan[1:-1] > scan[:-2]) & (scan[1:-1] > scan[2:])]
    assert tops.max() - 1e-9 <= fit.loglik < tops.max() + 0.05
    assert "unbounded" in fit.notes[0]


def test_notes_name_a_bound_and_a_rival(published):
    assert "upper bound" in lt.fit_repair(published("halfbeak"), "kijima2").notes[0]
    assert "rival maximum at q = 0.8552" in lt.fit_repair(published("proschan_plane7914"), "kijima2").notes[0]


@pytest.mark.parametrize(
    ("history", "model", "reason"),
    [
        (lt.RepairHistory([5, 6], [1, 2], [0, 0]), "hpp", "no unit has failed"),
        (lt.RepairHistory([0, 3, 7]), "nhpp", "failure at time 0"),
        (lt.RepairHistory([0, 0]), "hpp", "time 0"),
        (lt.RepairHistory([4]), "nhpp", "same virtual age"),
        (lt.RepairHistory.from_gaps([2, 2, 2, 2]), "renewal", "same virtual age"),
        (lt.RepairHistory.from_gaps([10, 5, 5, 5]), "kijima2", "same virtual age"),
        (lt.RepairHistory.from_gaps([1, 0, 0, 300, 0, 0, 200, 0, 0]), "kijima1", "tied"),
    ],
)
def test_no_maximum_says_why(history, model, reason):
    with pytest.raises(lt.NoMaximumError, match=reason):
        lt.fit_repair(history, model, q_bounds=(0, 0.6 if model == "kijima2" else 0.01))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "weibull"}, "choose from"),
        ({"q_bounds": (-0.5, 1)}, "virtual age negative"),
        ({"q_bounds": (1, 0)}, "lower bound"),
        ({"q_bounds": (0, np.nan)}, "real number"),
        ({"q_bounds": 1}, "pair"),
        ({"q_bounds": (0, 1e9)}, "limit"),
        ({"resolution": 0}, "positive"),
        ({"history": lt.RepairHistory([1e-200, 1, 1e200])}, "limit of their ratio"),
        ({"mix": 0.5}, "belongs to"),
        ({"model": "mixed", "mix": {"other": 1}}, "kinds are"),
        ({"history": [1, 2, 3]}, "from_gaps"),
        ({"history": lt.RepairHistory(range(1, 41), kind=range(40)), "model": "mixed"}, "limit is 32"),
    ],
)
def test_bad_options(options, message, fleet):
    with pytest.raises(lt.DataError, match=message):
        lt.fit_repair(**{"history": fleet, **options})


def test_a_fit_is_plain_and_picklable(fleet):
    fit = lt.fit_repair(fleet, "mixed")
    assert pickle.loads(pickle.dumps(fit)).summary() == fit.summary()
    assert fit.to_dict()["params"] == fit.params
    assert pickle.loads(pickle.dumps(fit.process)) == fit.process
    assert fit.params["q"] in fit.profile().maxima


def test_comparison_ranks_and_explains(fleet):
    ranked = lt.repair.compare(fleet, criterion="bic")
    assert sorted(fit.model for fit in ranked.fits) == sorted(MODELS)
    assert [fit.bic for fit in ranked.fits] == sorted(fit.bic for fit in ranked.fits)
    tied = lt.repair.compare(lt.RepairHistory([5, 9, 9, 12, 14, 15]))
    assert "renewal has no fit" in tied.summary()
    with pytest.raises(lt.DataError, match="list of names"):
        lt.repair.compare(fleet, "nhpp")


def test_a_large_fleet_takes_memory_in_proportion():
    history = lt.KijimaProcess(lt.Weibull(2, 1), 0.4).simulate(20, units=10_000, rng=0)
    tracemalloc.start()
    fit = lt.fit_repair(history)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 70 * len(history)
    assert fit.params == pytest.approx({"scale": 1, "shape": 2, "q": 0.4}, rel=0.05)
