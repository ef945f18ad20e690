import datetime
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lifetail as lt
from lifetail.io import workbook

ROWS = [["Rig 4"], [], [None, "Hours", "Failed"], [None, 1.234, True], [], [None, "2,5", False]]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def test_number_cells_keep_their_value_beside_text_with_a_decimal_comma(life):
    data, reading = life(xlsx(About=[["Read me"]], Data=ROWS), explain=True)
    assert data.to_dict() == {"time": [1.234, 2.5], "failed": [True, False]}
    assert "sheet 'Data'" in reading.summary()


def test_several_sheets_of_data_need_a_choice(life):
    content = xlsx(A=ROWS, B=[["time"], [7]])
    with pytest.raises(lt.DataError, match="'A', 'B'; choose one with --sheet"):
        life(content)
    assert life(content, sheet="b").time.tolist() == life(content, sheet=2).time.tolist() == [7]
    with pytest.raises(lt.DataError, match="no sheet 'C'"):
        life(content, sheet="C")


@pytest.mark.parametrize(("cell", "shown"), [("x", "'x'"), (True, "'True'"), ("=1+1", "'=1.1'")])
def test_a_bad_cell_of_a_workbook_gets_its_row(life, cell, shown):
    with pytest.raises(lt.DataError, match=f"row 4, column 'time' is {shown}"):
        life(xlsx(A=[["time"], [5], [], [cell], [6]]))


def test_dates_of_a_workbook(log):
    content = xlsx(A=[["Date"], [datetime.datetime(2024, 1, 3, 12)], [datetime.date(2024, 2, 1)]])
    assert log(content, start=datetime.date(2024, 1, 1)).time.tolist() == [2.5, 31]


def test_a_workbook_that_inflates_too_far_is_refused(life, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_INFLATED_BYTES", 100_000)
    content = io.BytesIO(xlsx(A=ROWS))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 100_000)
    with pytest.raises(lt.DataError, match="inflates"):
        life(content.getvalue())


def test_a_missing_extra_says_what_to_install(life, monkeypatch):
    content = xlsx(A=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(lt.LifetailError, match=r"lifetail\[excel\]"):
        life(content)


@pytest.mark.parametrize(
    "status",
    [[1, 0], [True, False], [1.0, 0.0], pd.Categorical(["F", "S"]), pd.array([True, False], dtype="boolean")],
)
@pytest.mark.parametrize("hours", [[1.234, 20], ["1,234", "20,0"], pd.array([1.234, 20], dtype="Float64")])
def test_data_frames(status, hours):
    frame = pd.DataFrame({"Hours": hours, "Status": status}).set_axis([9, 4])
    assert lt.read_life_data(frame).to_dict() == {"time": [1.234, 20], "failed": [True, False]}


def test_series_mappings_and_missing_values():
    assert lt.read_life_data(pd.Series([3, 4])).time.tolist() == [3, 4]
    assert lt.read_life_data({"lower": [1, 2], "upper": [2, None]}).upper.tolist() == [2, np.inf]
    assert lt.read_life_data(pd.DataFrame({"lower": [1, 2], "upper": [np.inf, np.nan]})).n_suspensions == 2
    for source in (pd.Series([3, np.nan], name="t"), {"t": np.ma.masked_equal([3, 4], 4)}):
        with pytest.raises(lt.DataError, match="position 1, column 't' is empty"):
            lt.read_life_data(source)
    for source in (pd.DataFrame(), {"time": 5}, {"time": [1], "status": [1, 0]}):
        with pytest.raises(lt.DataError, match="table"):
            lt.read_life_data(source)


def test_a_data_frame_read_from_a_file_gives_what_the_file_gives(shared_data):
    for name, read in (("heat_exchanger", lt.read_life_data), ("proschan_aircon", lt.read_repair_history)):
        path = shared_data / f"{name}.csv"
        assert read(pd.read_csv(path)).to_dict() == read(path).to_dict()


def test_timestamps_of_a_data_frame():
    frame = pd.DataFrame({"when": pd.to_datetime(["2024-03-31 12:00"]).tz_localize("Europe/Paris")})
    assert lt.read_repair_history(frame, start=pd.Timestamp("2024-03-30 10:00", tz="UTC")).time.tolist() == [
        1
    ]


def test_a_named_index_is_a_column():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"unit": [*"aab"], "time": [1, 5, 3]})
    for source in (frame.set_index("unit"), frame.set_index("time"), frame.set_index("unit")["time"]):
        history = lt.read_repair_history(source)
        assert (history.unit.tolist(), history.time.tolist()) == ([*"aab"], [1, 5, 3])
