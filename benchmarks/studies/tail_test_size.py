"""How often the test of the extreme-value condition rejects laws that satisfy it.

python benchmarks/studies/tail_test_size.py [--samples 1000]
"""

import argparse

import numpy as np

import lifetail as lt

LAWS = [lt.Frechet(2, 1, 0), lt.Gumbel(10, 1), lt.Weibull(2, 1), lt.Uniform(1, 2)]
SIZES = [(65, 16), (500, 45)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--samples", type=int, default=1000)
    samples, rng = parser.parse_args().samples, np.random.default_rng(2006)
    print("| Law | n | k | Drees' test chosen | Rejected at 10% | At 5% |\n" + "|---" * 6 + "|")
    for law in LAWS:
        for n, k in SIZES:
            draws = law.rvs((samples, n), rng=rng)
            tests = [lt.extremes.condition_test(x, k=k, replicates=999, rng=rng) for x in draws]
            pvalues = np.array([test.pvalue for test in tests])
            shares = [[test.test == "drees" for test in tests], pvalues <= 0.1, pvalues <= 0.05]
            print(f"| {law!r} | {n} | {k} | {' | '.join(f'{np.mean(s):.3f}' for s in shares)} |", flush=True)


if __name__ == "__main__":
    main()
