"""Laws that between them reach every branch of every family."""

import lifetail as lt

ORDINARY = [
    lt.Weibull(0.5, 3.0),
    lt.Weibull(1.0, 2.0),
    lt.Weibull(2.3, 1e4),
    lt.Weibull(40.0, 0.7),
    lt.Weibull3(1.6, 91.5, 106.9),
    lt.Weibull3(0.8, 2.0, -1.0),
    lt.Exponential(7.0),
    lt.Rayleigh(0.3),
    lt.Normal(0.0, 1.0),
    lt.Normal(-50.0, 0.3),
    lt.LogNormal(0.3, 1.2),
    lt.LogNormal(10.0, 0.05),
    lt.Gamma(0.3, 2.0),
    lt.Gamma(1.0, 5.0),
    lt.Gamma(4.5, 0.1),
    lt.Gamma(800.0, 3.0),
    lt.Uniform(0.0, 3.0),
    lt.Uniform(-7.0, 0.0),
    lt.Gumbel(3.9, 0.2),
    lt.GumbelMin(-1.0, 2.0),
    lt.Frechet(0.7, 2.0),
    lt.Frechet(6.5, 1.5, -4.0),
    lt.ReversedWeibull(0.6, 2.0),
    lt.ReversedWeibull(3.0, 2.0, 5.0),
    *(
        family(1.0, 2.0, xi)
        for family in (lt.GEV, lt.GPD, lt.GEVMin, lt.GPDMin)
        for xi in (-1.5, -1.0, -0.3, 0.0, 1e-9, 0.1, 0.7)
    ),
    lt.LogFrechet(3.0, 2.0, 0.5),
    lt.LogWeibull(2.0, 3.0, 4.0),
    lt.LogWeibull(1.0, 2.0, 1.0),
    lt.InverseLogFrechet(2.5, 1.5, 0.2),
    lt.InverseLogWeibull(2.0, 5.0, 3.0),
    lt.InverseLogWeibull(1.0, 6.5, 1.0),
    lt.StandardFrechet(5.5, 0.01),
    lt.StandardWeibull(1.7, 3.0),
    lt.StandardWeibull(0.7, 3.0),
    lt.Mixture([lt.Weibull(2.0, 3.2), lt.Weibull(0.8, 1.0)], [0.8, 0.2]),
    lt.Mixture([lt.Normal(0, 1), lt.Mixture([lt.Gumbel(9, 0.1), lt.Gamma(3, 1)], [0.4, 0.6])], [0.7, 0.3]),
]

EXTREME = [
    lt.Weibull(0.01, 1e-200),
    lt.Weibull(0.02, 1e250),
    lt.Weibull(1e6, 3.0),
    lt.Weibull3(500.0, 1e5, -1e5),
    lt.Exponential(1e300),
    lt.Frechet(0.05, 1e-290),
    lt.LogNormal(-720.0, 30.0),
    lt.Gamma(1e-3, 1e200),
    lt.Gamma(1e6, 1e-9),
    lt.Uniform(0.0, 1e300),
    lt.GEV(0.0, 1.0, 1e-300),
    lt.GEV(1e-200, 1e-200, 1.0),
    lt.GEV(-2.0, 1.0, -0.5),
    lt.GPD(0.0, 1e-250, 5.0),
    lt.LogWeibull(2.0, 30.0, 1e-200),
    lt.LogWeibull(1.5, 0.1, 1e-40),
    lt.StandardFrechet(40.0, 1e-250),
    lt.Mixture([lt.Exponential(1.0), lt.Weibull(0.5, 1e3)], [1.0, 1e-30]),
]
