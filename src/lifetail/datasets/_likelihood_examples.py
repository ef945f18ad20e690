"""Simulated samples that the literature on Weibull likelihood uses as examples."""

import numpy as np

from lifetail.data.life import LifeData

_MENON = """0.806 57.628 1.550 7.057 0.664 1.033 9.098 2.046 0.345 3.532 0.470 0.185 0.001 0.970 0.505 0.435
0.469 0.071 0.030 1.550"""
_COHEN = """109.12 113.37 117.73 119.56 119.82 124.63 125.21 126.93 128.25 129.41 130.53 131.98 133.14 134.52
135.73 136.71 137.88 138.63 141.11 142.33 144.09 148.83 150.23 150.79 151.88 153.07 154.18 154.97 155.26
156.82 158.31 158.92 160.13 161.31 162.09 165.45 166.62 168.23 169.98 174.22 177.19 180.57 181.99 184.02
185.43 187.21 189.77 191.63 194.88 196.91 198.11 199.23 203.27 206.55 208.76 210.69 213.32 215.08 218.43
219.37 222.11 224.83 227.27 230.88 235.14 237.43 246.08 249.35"""


def menon_sample() -> LifeData:
    """Twenty simulated lives from a Weibull law of shape 0.5 and scale e.

    By Menon, as printed in Mirshawka (1979), Example 2.3.
    """
    return LifeData(np.array(_MENON.split(), dtype=float))


def cohen_progressive() -> LifeData:
    """A simulated test of 100 units, in hours: 68 failures, and withdrawals at three of them.

    The law is a Weibull3 of shape 2, scale 100 and loc 100. By Cohen, as printed in Mirshawka (1979),
    Example 2.4.
    """
    removed = np.zeros(68)
    removed[[5, 39, 67]] = 10, 15, 7
    return LifeData.progressive(np.array(_COHEN.split(), dtype=float), removed)
