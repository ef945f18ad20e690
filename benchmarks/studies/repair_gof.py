"""Size and power of the tests of fit for Kijima models (Oliveira's Tables 4 and 5).

Each cell is the percentage of simulated histories rejected at 5%, as plain / calibrated.
"""

import argparse

import numpy as np

import lifetail as lt

TESTS = ("ks", "bartlett", "cvm", "ad")


def uniform_history(n, rng):
    """His (5.2) in terms of the life that is left, which soon falls below the rounding of the age."""
    shares = rng.random(n)
    return lt.RepairHistory.from_gaps(shares * np.append(1, np.cumprod(1 - 0.5 * shares[:-1])))


def rejections(simulate, model, n, tests, options, rng):
    """For each test, whether the plain and the calibrated p-value reject each history that has a fit."""
    pvalues = []
    for _ in range(options.histories):
        try:
            fit = lt.fit_repair(simulate(n, rng=rng), model)
            calibration = {"replicates": options.replicates, "rng": rng}
            pvalues.append(
                [(fit.gof(t, calibrate=False).pvalue, fit.gof(t, **calibration).pvalue) for t in tests]
            )
        except (lt.NoMaximumError, lt.ConvergenceError):
            continue
    return np.reshape(pvalues, (-1, len(tests), 2)) <= 0.05


def cells(rejected):
    if len(rejected) == 0:
        return ["no fit"] * rejected.shape[1]
    return [f"{plain:.1f} / {calibrated:.1f}" for plain, calibrated in 100 * rejected.mean(axis=0)]


def print_row(*values):
    print("| " + " | ".join(map(str, values)) + " |", flush=True)


def size(options, rng):
    print("Size of the Anderson-Darling test: Weibull process with scale 3.5 and q = 0.5\n")
    print_row("Model", "Shape", *(f"n = {n}" for n in options.size_gaps))
    print_row(*["---"] * (2 + len(options.size_gaps)))
    everything = []
    for model, mix in (("kijima1", 1), ("kijima2", 0)):
        for shape in (0.5, 1, 3):
            process = lt.KijimaProcess(lt.Weibull(shape, 3.5), 0.5, mix)
            row = [rejections(process.simulate, model, n, ["ad"], options, rng) for n in options.size_gaps]
            print_row(model, shape, *(cells(rejected)[0] for rejected in row))
            everything += row
    print(f"\nAll {sum(map(len, everything))} histories: {cells(np.concatenate(everything))[0]}\n")


def power(options, rng):
    print("Power against the uniform process of type I with q = 0.5\n")
    print_row("n", "Fitted", *TESTS)
    print_row(*["---"] * (2 + len(TESTS)))
    for n in options.power_gaps:
        rejected = rejections(uniform_history, "kijima1", n, TESTS, options, rng)
        print_row(n, len(rejected), *cells(rejected))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=100, help="for each cell")
    parser.add_argument("--replicates", type=int, default=39, help="for each calibrated p-value")
    parser.add_argument("--size-gaps", type=int, nargs="+", default=[20, 50, 100, 1000])
    parser.add_argument("--power-gaps", type=int, nargs="+", default=[10, 50, 100, 500, 1000])
    options = parser.parse_args()
    size(options, np.random.default_rng(4))
    power(options, np.random.default_rng(5))


if __name__ == "__main__":
    main()
