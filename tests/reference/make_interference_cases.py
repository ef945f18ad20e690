"""Draws the stored stress-strength cases and solves them in mpmath, which takes some minutes.

    cd tests && python -m reference.make_interference_cases

The product only places the laws so that they overlap, and says how many digits the reference needs.
"""

import json
import math
from pathlib import Path

import numpy as np

import lifetail as lt
from lifetail.copulas import Clayton, Frank, GumbelHougaard
from reference.interference import FAMILIES, probability

COUNT = 300
PATH = Path(__file__).with_name("interference_cases.json")
#: Overlaps that doubles hardly resolve, and very strong dependence: stress, strength and copula.
HARD = [
    (lt.ReversedWeibull(0.5, 2, 1e6 + 1e-6), lt.Weibull3(0.4, 3, 1e6), None),
    (lt.Uniform(0, 1e6 + 1e-9), lt.Uniform(1e6, 3e6), Frank(-3)),
    (lt.GEV(0, 1, -0.3), lt.GEVMin(4.3333333333, 0.7, -0.7), None),
    (lt.GEV(0, 1, -7), lt.GEV(0, 1, -7), None),
    (lt.GPD(0, 1, -0.3), lt.Weibull3(2, 1, 3.33333333), None),
    (lt.LogFrechet(0.3, 1, 2), lt.LogFrechet(0.5, 2, 1), Clayton(2)),
    (lt.LogWeibull(0.2, 1, 1), lt.Uniform(0, 1), None),
    (lt.Mixture([lt.Normal(0, 1), lt.LogFrechet(0.4, 3, 7)], [0.1, 0.9]), lt.LogFrechet(0.7, 2, 1), None),
    (lt.Frechet(0.01, 1), lt.LogNormal(0, 500), None),
    (lt.Weibull(2, 1), lt.Weibull(2.1, 1.01), GumbelHougaard(3000)),
    (lt.Normal(0, 1), lt.Gumbel(-0.37, 0.9), Clayton(2500)),
]


def rebuilt(given):
    params = dict(given["params"])
    if "laws" in params:
        params["laws"] = [rebuilt(law) for law in params["laws"]]
    return getattr(lt.laws if hasattr(lt.laws, given["family"]) else lt.copulas, given["family"])(**params)


def solved(case, **options):
    models = {name: case[name] and rebuilt(case[name]) for name in ("stress", "strength", "copula")}
    return lt.stress_strength(**models, s=case["s"], k=case["k"], **options)


def random_law(rng, family):
    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    if family == "Mixture":
        parts = [random_law(rng, name) for name in rng.choice(list(FAMILIES), 2).tolist()]
        weight = spread(1e-6, 0.5)
        return {"family": family, "params": {"laws": parts, "weights": [weight, 1 - weight]}}
    loc = rng.normal(0, 8)
    values = {"shape": spread(0.3, 30), "scale": spread(0.1, 10), "loc": loc, "xi": rng.normal(0, 0.6)}
    values |= {"mu": rng.normal(0, 2), "sigma": spread(0.05, 3), "low": loc, "high": loc + spread(0.1, 30)}
    values |= {"power": spread(0.3, 8), "rate": spread(0.01, 100)}
    names = getattr(lt, family)._parameter_names
    return {"family": family, "params": {name: float(f"{values[name]:.4g}") for name in names}}


def random_case(rng, index):
    families = [*FAMILIES, "Mixture"]
    chosen = families[index % len(families)]
    pair = [
        random_law(rng, name) for name in (chosen, chosen if index % 7 == 0 else str(rng.choice(families)))
    ]
    case = {"stress": pair[index % 2], "strength": pair[1 - index % 2], "copula": None, "s": 1, "k": 1}
    if index % 3 == 1:
        size = 10 ** rng.uniform(-2, 2.3)
        options = [("GumbelHougaard", 1 + size), ("Frank", size), ("Frank", -size), ("Clayton", size)]
        family, theta = [*options, ("Clayton", -rng.uniform(0, 0.9))][index % 5]
        case["copula"] = {"family": family, "params": {"theta": round(theta, 4)}}
    elif index % 3 == 2:
        k = int(10 ** rng.uniform(0.4, 6))
        few = int(rng.integers(1, min(k, 60) + 1))
        case |= {"k": k, "s": few if index % 2 else k + 1 - few}
    return case


def drawn(index):
    """A case whose smaller probability is within the range of doubles, with its reference value."""
    rng = np.random.default_rng(index)
    for _ in range(1000):
        case = random_case(rng, index)
        result = solved(case)
        decades = -min(result.log_failure_probability, result.log_reliability) / math.log(10)
        if decades < (100 if case["copula"] else 300):
            break
    digits = 45 + (int(2 * decades + abs(case["copula"]["params"]["theta"]) / 2) if case["copula"] else 0)
    of_failure = result.failure_probability < 0.5
    value = float(probability(**case, of_failure=of_failure, digits=digits))
    return {**case, "failure_probability" if of_failure else "reliability": value}


def hard(stress, strength, copula):
    case = {"stress": stress.to_dict(), "strength": strength.to_dict(), "copula": copula and copula.to_dict()}
    return {**case, "s": 1, "k": 1, "failure_probability": float(probability(**case, digits=120))}


if __name__ == "__main__":
    every = [*map(drawn, range(COUNT)), *(hard(*laws) for laws in HARD)]
    PATH.write_text("[\n" + ",\n".join(map(json.dumps, every)) + "\n]\n")
