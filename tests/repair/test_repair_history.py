import pickle

import numpy as np
import pandas as pd
import pytest

from lifetail.data.labels import CodedLabels
from lifetail.data.repair import RepairHistory
from lifetail.errors import DataError

ROWS = {
    "time": [5.0, 9.0, 9.0, 9.0, 7.0, 2.0],
    "unit": ["a", "a", "a", "a", "b", "c"],
    "failed": [1, 1, 1, 0, 0, 1],
    "kind": ["major", "major", "minor", None, np.nan, "minor"],
}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("container", [list, pd.Series])
def test_rows_may_come_in_any_order(seed, container):
    order = np.random.default_rng(seed).permutation(6)
    history = RepairHistory(**{name: container([column[i] for i in order]) for name, column in ROWS.items()})
    assert history.gaps.tolist() == [5, 4, 0, 0, 7, 2]
    assert history.failed.tolist() == [True, True, True, False, False, True]
    assert history.kind.tolist() == ["major", "major", "minor", "", "", "minor"]
    assert history.unit.tolist() == ROWS["unit"]
    assert history.end.tolist() == [9, 7, 2]
    assert (history.n_units, history.n_failures, history.n_ties, len(history)) == (3, 4, 1, 6)


@pytest.mark.parametrize(
    ("unit", "labels"),
    [
        ([10, 2, 10], [2, 10]),
        (np.array([2.0, 10.0, 10.0]), [2, 10]),
        ([1, "x", 1], ["1", "x"]),
        (np.array([b"y", b"x", b"y"]), ["x", "y"]),
        (pd.Categorical(["y", "x", "y"]), ["x", "y"]),
        (CodedLabels(np.array(["y", "unused", "x", "y"]), np.array([3, 2, 0])), ["x", "y"]),
        ([2**70, 2**70 + 1, 2**70], [str(2**70), str(2**70 + 1)]),
    ],
)
def test_units_are_numbers_or_names(unit, labels):
    assert RepairHistory([1, 2, 3], unit).units.tolist() == labels


def test_a_log_in_date_order_sorts_like_any_other():
    rng = np.random.default_rng(0)
    time, unit, kind = (
        np.sort(rng.integers(30, size=200)),
        rng.integers(5, size=200),
        rng.integers(3, size=200),
    )
    history = RepairHistory(time, unit, kind=kind)
    rows = zip(history.unit, history.time, history.kind_index, strict=True)
    assert list(rows) == sorted(zip(unit, time, kind, strict=True))


def test_gaps_survive_where_times_cannot_hold_them():
    history = pickle.loads(pickle.dumps(RepairHistory.from_gaps([1.0, 1e-30, 2.0], kind=[1, 2, 1])))
    assert history.gaps.tolist() == [1.0, 1e-30, 2.0]
    assert history.kinds == ("1", "2")
    assert not history.gaps.flags.writeable
    assert repr(history) == "RepairHistory(3 failures, 1 unit)"


def test_inputs_are_copied_and_the_dictionary_rebuilds_the_history():
    time = np.array([1.0, 2.0])
    history = RepairHistory(time)
    time[0] = 0.5
    assert history.time[0] == 1.0
    described = RepairHistory(**ROWS).to_dict()
    assert RepairHistory(**described).to_dict() == described


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2], ["a", "pump 7"]), r"unit 'pump 7': time\[1\] is -2.0"),
        (([1, np.nan], [3, 4]), r"unit 4: time\[1\] is nan"),
        (([1, 5, 3], ["a", "b", "b"], [1, 1, 0]), "unit 'b' has a failure at 5.0, after its end"),
        (([4, 5], None, [0, 0]), "two ends"),
        (([1, 2], None, [1, 2]), r"failed\[1\] is 2"),
        (([1, 2], ["a", np.nan]), r"unit\[1\] is missing"),
        (([1, 2], np.array([1, np.nan])), r"unit\[1\] is missing"),
        (([1, 2], pd.array(["a", None])), r"unit\[1\] is missing"),
        (([1, 2], np.ma.array([1, 2], mask=[0, 1])), r"unit\[1\] is missing"),
        (([1, 2, 3], [1, 2, 2], [0, 1, 1], [None, "x", None]), r"kind\[2\] is missing"),
        (([1, 2], [1]), "one label for each"),
        (([1, 2], [[1], [2, 3]]), "numbers or names"),
        (([],), "empty"),
    ],
)
def test_bad_rows_are_named(arguments, message):
    with pytest.raises(DataError, match=message):
        RepairHistory(*arguments)


@pytest.mark.parametrize("gaps", [[1, -1], [np.inf], [1e308, 1e308]])
def test_bad_gaps(gaps):
    with pytest.raises(DataError, match="gaps"):
        RepairHistory.from_gaps(gaps)
