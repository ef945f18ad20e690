"""Reads life data for the tests, without the product's reader."""

import csv

import numpy as np

import lifetail as lt


def life_file(path, column=-1):
    with path.open() as file:
        header, *rows = csv.reader(file)
    columns = list(zip(*rows, strict=True))
    if header[0] == "lower":
        return lt.LifeData.from_intervals(*([float(cell or "inf") for cell in cells] for cells in columns))
    if header[0] == "time":
        return lt.LifeData(
            np.array(columns[0], float), np.array(columns[1]) == "F", np.array(columns[2], float)
        )
    return lt.LifeData(np.array(columns[column], float))


def hard_life_data(given):
    ends = {
        "failure": [(t, t) for t in given.get("failures", [])],
        "right": [(t, np.inf) for t in given.get("right", [])],
        "left": [(0, t) for t in given.get("left", [])],
        "interval": given.get("intervals", []),
    }
    count = [n for kind, rows in ends.items() for n in given.get(f"{kind}_counts", [1] * len(rows))]
    lower, upper = zip(*(row for rows in ends.values() for row in rows), strict=True)
    return lt.LifeData.from_intervals(lower, upper, count, given.get("entry"))
