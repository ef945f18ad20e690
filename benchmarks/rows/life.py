"""Weibull, Weibull3 and GEV fits."""

from functools import partial

import numpy as np
import openturns as ot
import surpyval
from harness import Row
from predictr import Analysis
from production import suspended_sample, weibull_fit
from scipy.optimize import brentq

import lifetail as lt


def predictr_weibull(time, failed):
    analysis = Analysis(df=time[failed].tolist(), ds=time[~failed].tolist())
    analysis.mle()
    return analysis.beta, analysis.eta


def numpy_weibull(time, failed):
    y = np.log(time)
    y -= y.max()
    mean = y[failed].mean()

    def score(shape):
        weight = np.exp(shape * y)
        return weight @ y / weight.sum() - 1 / shape - mean

    shape = brentq(score, 0.05, 50, rtol=1e-10)
    return shape, time.max() * (np.exp(shape * y).sum() / failed.sum()) ** (1 / shape)


def same_estimates(fit, estimates):
    return np.allclose(list(fit.params.values()), estimates, rtol=1e-4, atol=0)


def same_batch(many, estimates):
    ours = np.column_stack(list(many.params.values()))[: len(estimates)]
    return np.allclose(ours, estimates, rtol=1e-4, atol=0)


def weibull_of_size(n):
    return partial(weibull_fit, *suspended_sample(n))


def batch_of_size(size):
    time, failed = suspended_sample((size, 30))
    return partial(lt.fit_many, lt.Weibull, time, failed=failed)


def weibull_rows():
    small, large, table = suspended_sample(30), suspended_sample(10**6), suspended_sample((10_000, 30))
    # One log for each row, and one exp for each pass: two for a small sample, one for a large.
    yield Row(
        "Weibull, n = 30, 30% suspended",
        partial(weibull_fit, *small),
        "predictr",
        partial(predictr_weibull, *small),
        15,
        same_estimates,
        3 * 30,
        partial(weibull_of_size, 300),
    )
    yield Row(
        "The same, 10,000 samples",
        batch_of_size(10_000),
        "predictr, in a loop",
        lambda: [predictr_weibull(table[0][j], table[1][j]) for j in range(200)],
        100,
        same_batch,
        3 * 300_000,
        partial(batch_of_size, 100_000),
        peer_share=0.02,
    )
    for name, peer, required in (
        ("surpyval", lambda: surpyval.Weibull.fit(large[0], (~large[1]).astype(int)).params[::-1], 100),
        ("NumPy and brentq", partial(numpy_weibull, *large), 5),
    ):
        yield Row(
            "Weibull, n = 1e6",
            partial(weibull_fit, *large),
            name,
            peer,
            required,
            same_estimates,
            2e6,
            partial(weibull_of_size, 10**7),
        )


def openturns_fit(factory, x):
    return factory.buildMethodOfLikelihoodMaximization(ot.Sample(x[:, None]))


def same_maximum(fit, peer):
    """The peer stops early, so its likelihood may be a little lower, but never higher."""
    loglik = np.sum(peer.computeLogPDF(ot.Sample(fit.data.time[:, None])))
    return -1e-9 <= fit.loglik - loglik < 1e-3


def fit_of_size(law, n):
    return partial(lt.fit, type(law), law.rvs(n, rng=0))


def rows():
    yield from weibull_rows()
    weibull3, gev = lt.Weibull3(2.5, 2, 1), lt.GEV(1, 0.5, 0.1)
    # A log and three exp for each row at each end point tried: about 16 on one side, 22 on both,
    # and 6 where a thinned sample has found the peak.
    for law, n, factory, required, points in (
        (weibull3, 100, ot.WeibullMinFactory(), 4, 16),
        (gev, 100, ot.GeneralizedExtremeValueFactory(), 8, 22),
        (gev, 8000, ot.GeneralizedExtremeValueFactory(), 8, 6),
    ):
        yield Row(
            f"{type(law).__name__}, n = {n:,}",
            fit_of_size(law, n),
            "OpenTURNS",
            partial(openturns_fit, factory, law.rvs(n, rng=0)),
            required,
            same_maximum,
            4 * points * n,
            partial(fit_of_size, law, 10 * n),
        )
