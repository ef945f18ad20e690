"""Lawless's conditional probabilities by QUADPACK, from failure times and the units removed at each."""

import numpy as np
from scipy import integrate, special


class Lawless:
    def __init__(self, failures, removed):
        self.logs = np.log(np.asarray(failures, dtype=float))
        self.centre = self.logs.max()
        self.y, self.leaving, self.r = self.logs - self.centre, 1.0 + np.asarray(removed), len(failures)
        self.grid = np.arange(-80, 8, 0.01) - np.log(self.y.std())
        self.heights = self._log_density(self.grid)
        self.total = self._integral(lambda k: 1.0)

    def _log_sum(self, k):
        return np.log(np.exp(np.multiply.outer(k, self.y)) @ self.leaving)

    def _log_density(self, v):
        return (self.r - 1) * v + np.exp(v) * self.y.sum() - self.r * self._log_sum(np.exp(v))

    def _integral(self, given_shape, low=-np.inf, high=np.inf):
        peak = self.heights.max()
        inside = self.grid[self.heights > peak - 60]
        low, high = max(low, inside[0] - 0.01), min(high, inside[-1] + 0.01)

        def integrand(v):
            return np.exp(self._log_density(v) - peak) * given_shape(np.exp(v))

        points = np.linspace(low, high, 12)[1:-1]
        return integrate.quad(integrand, low, high, points=points, epsabs=0, epsrel=1e-10, limit=500)[0]

    def shape_tail(self, shape, upper):
        limits = (np.log(shape), np.inf) if upper else (-np.inf, np.log(shape))
        return self._integral(lambda k: 1.0, *limits) / self.total

    def life_tail(self, hazard, time, upper):
        """The confidence that the time with this cumulative hazard lies above, or below, this one."""
        tail, y = special.gammainc if upper else special.gammaincc, np.log(time) - self.centre
        return (
            self._integral(lambda k: tail(self.r, hazard * np.exp(min(self._log_sum(k) - k * y, 700))))
            / self.total
        )

    def failure_survival(self, rank, lot, time, running):
        """The chance that a failure comes after this time, by the alternating sum: small ranks only."""
        y, i = np.log(time) - self.centre, np.arange(rank)
        rates = lot - rank + 1 + i
        weights = rank * special.comb(lot, rank) * (-1.0) ** i * special.comb(rank - 1, i) / rates

        def given_shape(k):
            exposure = (np.exp(min(k * y, 600)) - running) * np.exp(-self._log_sum(k))
            return weights @ (1 + rates * exposure) ** -self.r

        return self._integral(given_shape) / self.total
