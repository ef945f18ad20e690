"""Times lifetail beside its peers, in one run, and checks that they agree.

    python benchmarks/run.py [--full] [GROUP ...]

Each module of rows/ is a group. The exit status is 1 if a ratio is missed or an answer differs.
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import importlib
import sys
import warnings
from pathlib import Path

import numpy as np
from harness import Row, best_seconds, duration, peak_megabytes

from lifetail._core.numerics.elementary import apply, vector_path

GROUPS = sorted(path.stem for path in Path(__file__).with_name("rows").glob("*.py"))


def seconds_per_transcendental() -> float:
    x = np.linspace(0.5, 5.0, 4096)
    return sum(best_seconds(lambda: apply("exp", x), lambda: apply("log", x))) / (2 * x.size)


def growth(row: Row) -> str:
    if row.tenfold is None:
        return "-"
    small, large = best_seconds(row.ours, row.tenfold(), rounds=5)
    return f"{large / small:.1f}"


def measure(row: Row, unit_cost: float, full: bool) -> tuple[list[str], bool]:
    agree = bool(row.agree(row.ours(), row.peer()))
    ours, peer = best_seconds(row.ours, row.peer)
    peer /= row.peer_share
    met = peer / ours >= row.required
    cells = [row.work, duration(ours), row.peer_name, duration(peer), f"{peer / ours:.4g}"]
    cells += [f"{row.required:.3g}" + ("" if met else " MISSED"), "yes" if agree else "NO"]
    if full:
        floor = f"{ours / (row.transcendentals * unit_cost):.1f}" if row.transcendentals else "-"
        cells += [floor, growth(row), f"{peak_megabytes(row.ours):.1f}"]
    return cells, met and agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--full", action="store_true", help="add the floor, the growth and the memory")
    options = parser.parse_args()
    warnings.simplefilter("ignore")  # the peers' own
    unit_cost = seconds_per_transcendental()
    print(f"Path: {vector_path()}. One vector exp or log: {duration(unit_cost)}.\n")
    header = ["Work", "lifetail", "Peer", "Its time", "Ratio", "Required", "Same answer"]
    header += ["Over the floor", "Growth at 10×", "Peak MB"] if options.full else []
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    passed = True
    for group in options.groups or GROUPS:
        for row in importlib.import_module(f"rows.{group}").rows():
            cells, ok = measure(row, unit_cost, options.full)
            print("| " + " | ".join(cells) + " |", flush=True)
            passed &= ok
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
