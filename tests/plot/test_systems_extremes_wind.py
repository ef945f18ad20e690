import numpy as np
import pytest
from matplotlib.figure import Figure

import lifetail as lt
from lifetail.plot.extremes import return_levels
from lifetail.plot.systems import limit_laws
from lifetail.plot.wind import wind_energy


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize(
    ("system", "curves"),
    [
        (lt.parallel(lt.series(lt.Weibull(2, 1), n=50), n=100), 4),
        (lt.series(lt.Weibull(0.5, 1), n=10**18), 3),
        (lt.k_out_of_n(lt.Normal(0, 1), k=2, n=3), 1),
    ],
)
def test_limit_laws(system, curves, ax):
    assert limit_laws(system, ax=ax) is ax
    assert len(ax.lines) == curves
    x, logits = ax.lines[0].get_data()
    np.testing.assert_allclose(system.logcdf(x) - system.logsf(x), logits, atol=1e-10)


@pytest.mark.parametrize(("family", "rarest"), [(lt.GEV, max), (lt.GumbelMin, min)])
def test_return_levels(family, rarest, ax):
    x = lt.Normal(10, 1).rvs(49, rng=1)
    fit = lt.fit(family, x)
    curve, points = return_levels(fit, ax=ax).lines
    assert tuple(points.get_xydata()[0]) == (50, rarest(x))
    assert curve.get_ydata()[-1] == pytest.approx(fit.return_level(200))
    assert len(ax.collections) == 1


def test_wind_energy_peaks_at_the_best_rated_speed(ax):
    result = lt.wind.wind_yield(lt.Weibull(2, 8), calm=0.2, cut_out=25, area=50)
    speeds, energies = wind_energy(result, ax=ax).lines[0].get_data()
    assert speeds[energies.argmax()] == pytest.approx(result.best_rated_speed, abs=0.1)
    assert energies.max() == pytest.approx(result.annual_energy_kwh, rel=1e-4)


@pytest.mark.parametrize("plot", [limit_laws, return_levels, wind_energy])
def test_the_wrong_object_is_named(plot, ax):
    with pytest.raises(lt.DataError, match="of type list"):
        plot([1, 2], ax=ax)
