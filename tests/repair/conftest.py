import csv

import numpy as np
import pytest

import lifetail as lt


@pytest.fixture(scope="session")
def published(shared_data):
    def load(name):
        with (shared_data / f"{name}.csv").open() as file:
            rows = list(csv.DictReader(file))
        column = {key: [row[key] for row in rows] for key in rows[0]}
        failed = [event == "failure" for event in column["event"]]
        return lt.RepairHistory(list(map(float, column["time"])), column["unit"], failed, column.get("kind"))

    return load


@pytest.fixture(scope="session")
def oracle_units():
    """A history in the form that reference.kijima takes."""

    def convert(history, weights):
        weights = np.atleast_1d(weights)
        each = weights[history.kind_index] if weights.size > 1 else np.full(len(history), weights[0])
        rows = list(zip(history.gaps, history.failed, each, strict=True))
        return [rows[a:b] for a, b in zip(history.offsets, history.offsets[1:], strict=False)]

    return convert


@pytest.fixture(scope="session")
def fleet():
    process = lt.KijimaProcess(lt.Weibull(3, 10), 0.3, {"major": 0.2, "minor": 0.8})
    return process.simulate(end=[60, 60, 50, 40, 30, 1], rng=3)
