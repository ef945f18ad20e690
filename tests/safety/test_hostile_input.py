"""Every public function gives a right answer or a named error, whatever numbers it is given."""

import os
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lifetail as lt
from lifetail._result import plain
from reference.public_calls import public_calls

EXAMPLES = int(os.environ.get("LIFETAIL_HOSTILE_EXAMPLES", 12))
NAMES = list(public_calls())
EXTREMES = [np.nan, np.inf, -np.inf, 0.0, -1.0, 1e300, -1e300, 1e-300, 5e-324, 1.7e308, 0.5]
SAME_VALUES = {
    "strided": lambda x: np.repeat(x, 2, axis=-1)[..., ::2],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "read-only": lambda x: np.frombuffer(x.tobytes()).reshape(x.shape),
    "unaligned": lambda x: np.frombuffer(b"." + x.tobytes(), offset=1).reshape(x.shape),
    "swapped": lambda x: x.astype(x.dtype.newbyteorder()),
    "integer": lambda x: x.astype(np.int32) if (x == x.round()).all() else x,
    "unmasked": lambda x: np.ma.masked_array(x, False),
    "list": lambda x: x.tolist(),
}


def numeric_slots(name, kinds=(np.ndarray, int, float)):
    _, args, keywords = public_calls()[name]
    return [slot for slot, value in [*enumerate(args), *keywords.items()] if isinstance(value, kinds)]


def value_in(name, slot):
    _, args, keywords = public_calls()[name]
    return args[slot] if isinstance(slot, int) else keywords[slot]


def outcome(name, changes=()):
    function, args, keywords = public_calls()[name]
    changes = dict(changes)
    args = [changes.get(slot, value) for slot, value in enumerate(args)]
    keywords = {slot: changes.get(slot, value) for slot, value in keywords.items()}
    # A ufunc reports true overflows and invalid values as NumPy's own do.
    with np.errstate(**({"all": "ignore"} if isinstance(function, np.ufunc) else {})):
        return repr(plain(function(*args, **keywords)))


def with_element(array, index, value):
    changed = array.copy()
    changed.flat[index % array.size] = value
    return changed


def hostile_versions(value):
    if not isinstance(value, np.ndarray):
        return st.sampled_from([*EXTREMES, "text", np.array([]), np.ma.masked])
    spoiled = st.builds(with_element, st.just(value), st.integers(0, 99), st.sampled_from(EXTREMES))
    whole = [np.full_like(value, x) for x in (np.nan, 0.0, 1.0)] + [value * 1e300, value * 1e-300, -value]
    odd = [value[:0], value[:1], np.ma.masked_array(value, np.arange(value.size).reshape(value.shape) == 1)]
    return st.one_of(spoiled, st.sampled_from(whole + odd))


def check_hostile(name, slot, value):
    is_ufunc = isinstance(public_calls()[name][0], np.ufunc)
    named_error = ValueError if is_ufunc else lt.LifetailError  # NumPy checks a ufunc's shapes
    try:
        result = outcome(name, {slot: value})
    except named_error as error:
        assert len(str(error)) > 10  # noqa: PT017
        return
    if not isinstance(value, str) and (np.ma.is_masked(value) or np.isnan(value).any()):
        assert re.search("nan|None", result), "a missing value was ignored"


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=EXAMPLES)
@given(data=st.data())
def test_hostile_numbers(name, data):
    slot = data.draw(st.sampled_from(numeric_slots(name)))
    check_hostile(name, slot, data.draw(hostile_versions(value_in(name, slot))))


@pytest.mark.parametrize("name", [name for name in NAMES if numeric_slots(name, np.ndarray)])
def test_the_layout_of_an_array_changes_nothing(name):
    arrays = {slot: value_in(name, slot).copy() for slot in numeric_slots(name, np.ndarray)}
    wanted = outcome(name, arrays)
    assert all(np.array_equal(array, value_in(name, slot)) for slot, array in arrays.items()), (
        "input was modified"
    )
    for layout, convert in SAME_VALUES.items():
        assert outcome(name, {slot: convert(array) for slot, array in arrays.items()}) == wanted, layout


def test_calls_from_several_threads_at_once():
    names = [name for name in NAMES for _ in range(3)]  # neighbours share their objects
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(outcome, names))
    alone = {name: outcome(name) for name in NAMES}
    assert [name for name, result in zip(names, together, strict=True) if result != alone[name]] == []


def test_every_public_function_is_driven():
    driven = {part for name in NAMES for part in re.split("[./]", name)}
    # These take files, or nothing numeric.
    others = {
        "get_include",
        "load",
        "save",
        "read_life_data",
        "read_repair_history",
        "read_system",
        "from_scipy",
    }
    modules = [
        lt,
        lt.copulas,
        lt.extremes,
        lt.fitting,
        lt.interference,
        lt.lifetest,
        lt.repair,
        lt.special,
        lt.systems,
        lt.wind,
    ]
    things = {name: getattr(module, name) for module in modules for name in module.__all__}
    functions = {name for name, thing in things.items() if callable(thing) and not isinstance(thing, type)}
    assert functions - driven - others == set()
