"""The figures that have no peer: vector paths, threads, start-up, memory and Ctrl-C.

Each function yields (what, measured, required, met).
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from timeit import timeit

import numpy as np
from harness import best_seconds, duration, peak_megabytes

import lifetail as lt
from lifetail._core.numerics.elementary import apply


def suspended_sample(shape):
    """Weibull lives with about 30% suspended at random."""
    rng = np.random.default_rng(0)
    life, end = 100 * rng.weibull(1.5, shape), 176 * rng.weibull(1.5, shape)
    return np.minimum(life, end), life <= end


def weibull_fit(time, failed):
    return lt.fit(lt.Weibull, lt.LifeData(time, failed))


def time_this_path():
    x = np.linspace(0.5, 5.0, 4096)
    calls = {f"{name} of 4,096 values": partial(apply, name, x) for name in ("exp", "expm1", "log", "log1p")}
    calls["Weibull, n = 1e6"] = partial(weibull_fit, *suspended_sample(10**6))
    return dict(zip(calls, best_seconds(*calls.values()), strict=True))


def vector_paths():
    runs = [
        json.loads(
            subprocess.check_output([sys.executable, __file__], env=os.environ | {"LIFETAIL_BASELINE": flag})
        )
        for flag in "010101"
    ]
    for name in runs[0]:
        vector, baseline = (min(run[name] for run in runs[start::2]) for start in (0, 1))
        yield (
            f"{name}: vector against baseline",
            f"{duration(vector)}, {duration(baseline)}: {baseline / vector:.1f} times",
            "-",
            True,
        )


def large_weibull():
    small, large = suspended_sample(10**6), suspended_sample(10**7)
    times = best_seconds(partial(weibull_fit, *small), partial(weibull_fit, *large), rounds=15)
    growth = times[1] / times[0]
    yield "Weibull, time at n = 1e7 over that at 1e6", f"{growth:.1f}", "at most 12", growth <= 12
    memory = peak_megabytes(partial(weibull_fit, *large)) * 1e6 / sum(column.nbytes for column in large)
    yield "Weibull, extra memory at n = 1e7 over the input", f"{memory:.2f}", "at most 3", not memory > 3


def gain_of_two_threads(call):
    """The median over pairs of runs. Best times would favour one thread, which needs only one quiet core."""
    times = np.array(
        [[timeit(partial(call, workers=count), number=1) for count in (1, 2)] for _ in range(11)]
    )
    return np.median(times[:, 0] / times[:, 1])


def threads():
    time, failed = suspended_sample((100_000, 30))
    law, fit = lt.Weibull(2, 50), weibull_fit(*suspended_sample(100))
    repairs = lt.fit_repair(lt.RepairHistory.from_gaps(law.rvs(50, rng=0)))
    pair = lt.fit_stress_strength(stress=law.rvs(100, rng=0), strength=2 * law.rvs(100, rng=1))
    joined = lt.fit_stress_strength(
        stress=pair.stress, strength=pair.stress + pair.strength[:, 0], copula="best"
    )
    work = {
        "fit_many": partial(lt.fit_many, lt.Weibull, time, failed=failed),
        "bootstrap of a fit": partial(fit.bootstrap, replicates=20_000, rng=0),
        "gof of a fit": partial(fit.gof, replicates=10_000, rng=0),
        "pivots": partial(lt.lifetest.simulate_pivots, 30, replicates=200_000, rng=0),
        "gof of a repair fit": partial(repairs.gof, replicates=3000, rng=0),
        "repair forecast": partial(repairs.forecast, 1000, replicates=200_000, rng=0),
        "stress-strength bootstrap": partial(pair.bootstrap, replicates=5000, rng=0),
        "the same, choosing a copula": partial(joined.bootstrap, replicates=2000, rng=0),
    }
    halves = np.random.default_rng(0).uniform(0.1, 5, (2, 2, 1_000_000))

    def no_python(workers):
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(lt.special.gamma_upper_scaled, *halves))

    yield (
        "Two threads against one: the machine's own limit",
        f"{gain_of_two_threads(no_python):.2f}",
        "-",
        True,
    )
    for name, call in work.items():
        gain = gain_of_two_threads(call)
        yield f"Two threads against one: {name}", f"{gain:.2f}", "at least 1.7", gain >= 1.7


def start_up():
    def seconds(code):
        timed = f"import time; start = time.perf_counter(); {code}; print(time.perf_counter() - start)"
        compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as pip leaves an installed package
        return float(subprocess.check_output([sys.executable, "-c", timed], env=compiled))

    codes = ("import numpy", "import lifetail as lt; lt.fit(lt.Weibull, [1, 2, 4])")
    numpy, ours = np.min([[seconds(code) for code in codes] for _ in range(15)], axis=0)
    yield (
        "Import and one Weibull fit, over `import numpy`",
        f"{ours / numpy:.2f}",
        "at most 1.5",
        ours / numpy <= 1.5,
    )


def interrupts():
    script = Path(__file__).parents[1] / "tests/reference/long_calls.py"
    stops = json.loads(subprocess.check_output([sys.executable, script]))
    slowest = max(stops, key=lambda name: stops[name] or 0)
    seconds = stops[slowest]
    yield (
        f"Ctrl-C, the slowest of {len(stops)} long calls ({slowest})",
        duration(seconds),
        "at most 1 s",
        seconds <= 1,
    )


GROUPS = {
    "paths": vector_paths,
    "large": large_weibull,
    "threads": threads,
    "start-up": start_up,
    "interrupts": interrupts,
}

if __name__ == "__main__":
    print(json.dumps(time_this_path()))
