import _thread
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from lifetail import special

UFUNCS = [value for name in special.__all__ if isinstance(value := getattr(special, name), np.ufunc)]


@pytest.fixture(params=UFUNCS, ids=lambda ufunc: ufunc.__name__)
def ufunc(request):
    return request.param


def test_there_are_nine():
    assert len(UFUNCS) == 9


# Before NumPy 2.2, pickle looks for a ufunc in every loaded module, and some of mpmath's warn.
@pytest.mark.filterwarnings("ignore:the .* module is deprecated:DeprecationWarning")
def test_they_behave_as_ufuncs(ufunc):
    others = [2] * (ufunc.nin - 1)
    first = np.arange(1, 13, dtype=np.int32)[::3]
    expected = [ufunc(float(value), *others) for value in first]
    out = np.full(4, -1.0)
    ufunc(first, *others, out=out, where=[True, False, True, True])
    assert out.tolist() == [expected[0], -1.0, *expected[2:]]
    assert ufunc(first[:, None], np.ones(3, np.float32), *others[1:]).shape == (4, 3)
    assert ufunc(np.empty(0), *others).shape == (0,)
    assert ufunc(np.ma.array([1, 2], mask=[0, 1]), *others).mask.tolist() == [False, True]
    assert pickle.loads(pickle.dumps(ufunc)) is ufunc


def test_no_floating_point_warning(ufunc):
    values = [np.nan, -np.inf, -1e300, -1, 0, 5e-324, 1, 800, 1e300, np.inf]
    arguments = np.random.default_rng(0).choice(values, (ufunc.nin, 500))
    with np.errstate(all="raise"):
        assert np.isnan(ufunc(*arguments)[np.isnan(arguments).any(axis=0)]).all()


def test_threads_give_the_same_bits(ufunc):
    arguments = np.random.default_rng(0).uniform(0.1, 4, (ufunc.nin, 2000))
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(lambda _: ufunc(*arguments), range(4)):
            np.testing.assert_array_equal(result, ufunc(*arguments))


def test_dask_arrays_stay_lazy():
    x = pytest.importorskip("dask.array").linspace(0.1, 9, 20, chunks=5)
    np.testing.assert_array_equal(
        special.gamma_upper(-1.5, x).compute(), special.gamma_upper(-1.5, x.compute())
    )


@pytest.mark.parametrize("dtype", [np.float64, np.int8], ids=["one loop", "buffered"])
def test_another_thread_runs_and_can_interrupt(dtype):
    a1 = np.broadcast_to(np.ones(1, dtype), 20_000_000)
    out = np.zeros(a1.size)
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        special.extreme_h(a1, 1, 2, 0.5, 1.5, 0, out=out)
    assert out[-1] == 0
    assert special.extreme_h(1, 0, 1, 0, 1, 0) == 1
