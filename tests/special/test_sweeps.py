"""Every region of every function: stored reference values, and a few fresh ones."""

import json

import mpmath as mp
import pytest

from lifetail import special
from reference.special_regions import BOUNDS, STORED, error, reference, regions, sample


@pytest.mark.parametrize("name", BOUNDS)
def test_stored_values(name):
    with mp.workdps(25):
        cases = [
            (p, mp.mpf(truth)) for function, p, truth in json.loads(STORED.read_text()) if function == name
        ]
    assert len(cases) >= 80
    worst = max((error(name, getattr(special, name)(*point), truth), point) for point, truth in cases)
    assert worst[0] <= BOUNDS[name], worst


@pytest.mark.parametrize("name", BOUNDS)
def test_live_values(name):
    for region in list(regions(name))[: 2 if name == "log_extreme_h" else None]:
        for point in sample(name, region, 1, seed=2):
            assert error(name, getattr(special, name)(*point), reference(name, point)) <= BOUNDS[name], point
