"""Small inputs that break other libraries, with answers from mpmath at 40 digits or more."""

import json
from pathlib import Path

import pytest


def hard_cases(*kinds):
    cases = json.loads(Path(__file__).with_suffix(".json").read_text())
    return [pytest.param(case, id=case["id"]) for case in cases if case["kind"] in kinds]
