"""Repeats Tables 3.1 to 3.3 of Lima (2024): the RMSE of the fitted reliability beside that of counting.

    python benchmarks/studies/lima_tables.py [--replicates N]

Samples are 100 simulated pairs with GEV margins, fitted by the product of spacings.
"""

import argparse

import numpy as np

import lifetail as lt
from lifetail.copulas import Clayton, Frank, GumbelHougaard

PAIRS = 100
#: Scale and xi of the stress, then of the strength. Their common location changes nothing.
MARGINS = [
    (0.7, -0.3, 1.0, -1.0),
    (0.9, -0.3, 1.5, -1.0),
    (0.7, -1.0, 1.0, -1.0),
    (0.9, -1.0, 1.5, -1.0),
    (0.5, -1.5, 1.5, -1.5),
    (0.7, -1.5, 1.0, -1.5),
    (0.9, -1.5, 1.5, -1.5),
]
TABLES = {
    "3.1": [GumbelHougaard(1 / theta) for theta in (0.3, 0.5, 0.7, 0.9)],
    "3.2": [Frank(theta) for theta in (-5, -0.9, 0.9, 5)],
    "3.3": [Clayton(theta) for theta in (1.5, 2.5, 2.8, 3)],
}


def study(copula, margins, replicates, rng):
    """The true reliability, the RMSE by spacings and by counting, and the samples with no estimate."""
    stress, strength = lt.GEV(0, *margins[:2]), lt.GEV(0, *margins[2:])
    truth = lt.stress_strength(stress=stress, strength=strength, copula=copula).reliability
    estimates = []
    for sample in copula.rvs((replicates, PAIRS), rng=rng):
        x, y = stress.ppf(sample[:, 0]), strength.ppf(sample[:, 1])
        try:
            fit = lt.fit_stress_strength(
                stress=x, strength=y, family=lt.GEV, copula=type(copula), method="mps"
            )
        except lt.NoMaximumError:
            continue
        estimates.append((fit.reliability, fit.counting_reliability))
    spacings, counting = np.sqrt(np.mean((np.array(estimates) - truth) ** 2, axis=0))
    return truth, spacings, counting, replicates - len(estimates)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--replicates", type=int, default=100, help="samples for each row (default: 100, as hers)"
    )
    replicates = parser.parse_args().replicates
    rng = np.random.default_rng(0)
    for name, copulas in TABLES.items():
        print(f"\nTable {name}\n")
        print("| Copula | Margins | R | RMSE, spacings | RMSE, counting | No estimate |")
        print("|---" * 6 + "|")
        rows = []
        for copula in copulas:
            for margins in MARGINS:
                rows.append(study(copula, margins, replicates, rng))
                print(
                    "| {!r} | {} | {:.4f} | {:.4f} | {:.4f} | {} |".format(copula, margins, *rows[-1]),
                    flush=True,
                )
        _, spacings, counting, failed = np.transpose(rows)
        print(
            f"\nSpacings win {np.sum(spacings < counting)} of {len(rows)} rows. "
            f"Mean RMSE: {spacings.mean():.4f} "
            f"against {counting.mean():.4f}. Samples with no estimate: {failed.sum():.0f}."
        )


if __name__ == "__main__":
    main()
