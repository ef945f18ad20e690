import csv
import io
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifetail._core.io import cells as kernel
from lifetail.io.cells import TextCells
from lifetail.io.delimited import read_grid


def parse(texts, mark="."):
    return TextCells.from_values(texts).parse(mark)[0]


def test_numbers_are_rounded_as_python_rounds_them():
    rng = np.random.default_rng(0)
    values = rng.standard_normal(4000) * 10.0 ** rng.integers(-30, 30, 4000)
    texts = [format(v, form) for v in values.tolist() for form in ("", ".18e", ".6f", ".15g", ".25g")]
    assert parse(texts).tolist() == [float(text) for text in texts]


def test_numbers_beside_a_rounding_tie():
    with localcontext(prec=60):
        ties = [
            Decimal(v) + Decimal(np.spacing(v)) / 2 for v in np.random.default_rng(1).uniform(1, 1e6, 3000)
        ]
    texts = [format(tie, ".18e") for tie in ties]
    texts += ["9007199254740993", "4503599627370497.5", "4503599627370498.5", "5e-324", "1e-999", "0e999"]
    assert parse(texts).tolist() == [float(text) for text in texts]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1,234", 1234, 1.234),
        ("1.234,5", None, 1234.5),
        ("-1 234 567,25", None, -1234567.25),
        ("1'234.5", 1234.5, None),
        ("0,125", None, 0.125),
        ("1234,567", None, 1234.567),
        ("1,5E+03", None, 1500),
        ("1,234 567", None, None),
        ("1,23,456", None, None),
        *(
            (text, None, None)
            for text in ("", "-", ".", "e5", "1e", "1e+", "1e999", "nan", "1_0", "0x1", "1 2")
        ),
    ],
)
def test_decimal_and_thousands_marks(text, point, comma):
    np.testing.assert_equal([parse([text])[0], parse([text], ",")[0]], np.array([point, comma], dtype=float))


@given(
    st.lists(st.lists(st.text('a1,;" \n\té', max_size=5), min_size=1, max_size=4), max_size=6),
    st.sampled_from(["comma", "semicolon", "tab"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_split_inverts_the_csv_module(rows, delimiter, quoting):
    text = io.StringIO()
    mark = {"comma": ",", "semicolon": ";", "tab": "\t"}[delimiter]
    csv.writer(text, delimiter=mark, quoting=quoting).writerows(rows)
    stripped = [[cell.strip() for cell in row] for row in rows]
    wanted = [row[: max(i for i, cell in enumerate(row) if cell) + 1] for row in stripped if any(row)]
    assert read_grid(text.getvalue().encode(), delimiter, None)[0].top(100) == wanted


@given(st.lists(st.text("ab", max_size=4), max_size=60))
def test_distinct_codes_follow_first_appearance(texts):
    codes, firsts = TextCells.from_values(texts).distinct()
    labels = list(dict.fromkeys(texts))
    assert codes.tolist() == [labels.index(text) for text in texts]
    assert [texts[first] for first in firsts] == labels


def test_a_span_outside_the_text_is_refused():
    with pytest.raises(ValueError, match="outside"):
        kernel.numbers(b"12", np.int32([0]), np.int32([3]), ord("."))
