"""Measures the special functions against mpmath, and prints the table of docs/accuracy.md.

    python scripts/special_accuracy.py [--size N] [--seed S] [FUNCTION ...]

With --store, it writes the reference values that the tests read instead.
The exit status is 1 if any error is over its bound.
"""

import argparse
import json
import sys
from pathlib import Path

import mpmath
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from lifetail import special
from reference.special_regions import BOUNDS, STORED, error, reference, regions, sample

H_SHARE = 2  # a reference value of H is slow, so it gets one point for this many


def references(name, region, size, seed):
    points = sample(name, region, max(size // H_SHARE, 1) if name == "log_extreme_h" else size, seed)
    return [(point, reference(name, point)) for point in points]


def print_table(names, size, seed):
    print("| Function | Region | Points | Peak error | Mean error |\n|---|---|---|---|---|")
    passed = True
    for name in names:
        label = f"`{name}`"
        for region in regions(name):
            cases = references(name, region, size, seed)
            errors = [error(name, float(getattr(special, name)(*point)), truth) for point, truth in cases]
            if errors:
                print(f"| {label} | {region} | {len(errors)} | {max(errors):.1e} | {np.mean(errors):.1e} |")
                passed, label = passed and max(errors) <= BOUNDS[name], ""
    return passed


def store(size, seed):
    lines = [
        json.dumps(
            [name, point, mpmath.nstr(truth, 20) if 0 < abs(float(truth)) < np.inf else str(float(truth))]
        )
        for name in BOUNDS
        for region in regions(name)
        for point, truth in references(name, region, size, seed)
    ]
    STORED.write_text("[\n" + ",\n".join(lines) + "\n]\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("functions", nargs="*", metavar="FUNCTION", help=", ".join(BOUNDS))
    parser.add_argument("--size", type=int, default=100, help="points in each region")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--store", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.functions) - set(BOUNDS):
        parser.error(f"unknown function: {', '.join(sorted(unknown))}")
    if options.store:
        store(options.size, options.seed)
        return 0
    return 0 if print_table(options.functions or BOUNDS, options.size, options.seed) else 1


if __name__ == "__main__":
    sys.exit(main())
