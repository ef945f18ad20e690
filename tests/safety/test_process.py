"""What shows only in a process of its own."""

import json
import subprocess
import sys

import pytest

from reference import long_calls

pytestmark = pytest.mark.path_independent


def test_ctrl_c_stops_long_calls():
    """Left alone they would run for hours. The benchmark measures how soon each one stops."""
    output = subprocess.run(
        [sys.executable, long_calls.__file__], capture_output=True, timeout=600, check=True
    )
    assert [name for name, seconds in json.loads(output.stdout).items() if seconds is None] == []
    assert output.stderr == b""


def test_a_weibull_fit_loads_nothing_heavy():
    code = "import sys, lifetail as lt; lt.fit(lt.Weibull, [1, 2, 4]).interval('shape'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert (
        loaded & {"scipy", "matplotlib", "pandas", "mpmath", "tqdm", "lifetail.io", "lifetail.repair"}
        == set()
    )
