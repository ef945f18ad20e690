"""Errors of every family against mpmath, at random parameters and tail probabilities down to 1e-300."""

import argparse
import sys
from pathlib import Path

import mpmath as mp
import numpy as np

import lifetail as lt

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from reference.laws import FAMILIES, Oracle

FUNCTIONS = ("pdf", "cdf", "sf", "hazard")


def random_law(name, rng):
    def positive(decades):
        return 10 ** rng.uniform(-decades, decades)

    scale = positive(6)
    loc = scale * rng.normal() * 3
    draws = {"shape": positive(1.3), "scale": scale, "loc": loc, "low": loc, "high": loc + scale}
    draws |= {"xi": rng.normal() * rng.choice([1, 0.1, 1e-8]), "mu": np.log(scale), "sigma": positive(1)}
    draws |= {"power": positive(1), "rate": positive(4)}
    family = getattr(lt, name)
    return family(*(draws[parameter] for parameter in family._parameter_names))


def largest_error(law, x):
    exact = Oracle(type(law).__name__, **law.params)
    pairs = [(getattr(law, function)(x), getattr(exact, function)(x)) for function in FUNCTIONS]
    return max((float(abs(got / want - 1)) for got, want in pairs if 1e-300 < want < 1e300), default=0.0)


@mp.workdps(50)
def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=500, help="for each family")
    points, rng = parser.parse_args().points, np.random.default_rng(0)
    print(f"{'family':18} {'median':>8} {'worst':>8}")
    for name in FAMILIES:
        found = []
        while len(found) < points:
            law = random_law(name, rng)
            x = rng.choice([law.inverse_logcdf, law.inverse_logsf])(-0.69 * 1000 ** rng.random())
            low, high = law.support()
            if low < x < high:
                found.append(largest_error(law, x))
        print(f"{name:18} {np.median(found):8.0e} {max(found):8.1e}")


if __name__ == "__main__":
    main()
