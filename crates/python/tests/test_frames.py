"""Data frames get the guards of workbooks, and an account of how they were read."""

import datetime
import pickle
import tempfile
import zipfile
from decimal import Decimal

import numpy
import pandas
import polars
import pytest

import lotwise

LINES = {"order": ["A", "A", "B"], "product": ["bolt", "nut", "nut"], "quantity": [4, 4, 3]}
TIMES = {"setup": 3, "unit_time": 1}
WANTED = {("A", "bolt"): 4, ("A", "nut"): 4, ("B", "nut"): 3}


def test_inspect_and_the_result_name_the_unused_columns():
    book = lotwise.read(pandas.DataFrame({**LINES, "colour": "red"}), **TIMES)
    for same in (book, pickle.loads(pickle.dumps(book)), lotwise.read(book, objective="makespan")):
        account = lotwise.inspect(same)
        assert [column.role for column in account.columns] == ["order", "product", "quantity", None]
        assert (account.columns[2].least, account.pieces) == (("3", "3", 3), 11)
    assert "not used" in str(account) and list(account.to_pandas()["header"]) == [*LINES, "colour"]
    result = lotwise.solve(book)
    assert result.unused_columns == result.to_dict()["unused_columns"] == ["colour"]
    result.save("plan.xlsx")
    assert b'name="Input"' in zipfile.ZipFile("plan.xlsx").read("xl/workbook.xml")


@pytest.mark.parametrize(("first", "kind"), [(10**17, "float64"), (2**25, "float32")])
def test_ids_that_floats_have_merged_are_refused(first, kind):
    lines = pandas.DataFrame({**LINES, "order": [first, first + 1, first + 2]})
    assert len(lotwise.read(lines, **TIMES).orders) == 3
    with pytest.raises(lotwise.InputError, match="lost digits"):
        lotwise.read(lines.astype({"order": kind}), **TIMES)


@pytest.mark.parametrize("how", [{"values": "quantity"}, {"values": ["quantity"], "aggfunc": "sum"}])
def test_the_margins_of_a_pivot_table_are_left_out(how):
    grid = pandas.DataFrame(LINES).pivot_table(index="order", columns="product", margins=True, **how)
    with pytest.warns(lotwise.LotwiseWarning, match="left out|grid"):
        assert lotwise.read(grid, **TIMES).operations == WANTED


@pytest.mark.parametrize(
    "span", [numpy.timedelta64(90, "s"), numpy.timedelta64(90 * 10**9, "ns"), pandas.Timedelta(seconds=90)]
)
def test_a_duration_works_wherever_a_time_does(span):
    rows = [{"order": "A", "product": "x", "quantity": 1, "setup": span}]
    document = {"problem": "job-based", "time_unit": "min", "orders": [{"id": "A", "quantities": {"x": 1}}]}
    for book in (
        lotwise.read(rows, unit_time=span, time_unit="min"),
        lotwise.read(pandas.DataFrame(rows), unit_time=span, time_unit="min"),
        lotwise.read({**document, "products": [{"id": "x", "setup": span, "unit_time": span}]}),
    ):
        assert book.products["x"] == (Decimal("1.5"), Decimal("1.5"))
    assert lotwise.solve(book, time_limit=span).value == 3
    with pytest.raises(lotwise.InputError, match="time_unit"):
        lotwise.read(rows, unit_time=span)


@pytest.mark.parametrize("moment", [pandas.Timestamp, lambda text: numpy.datetime64(text, "ns")])
def test_a_timestamp_works_wherever_a_date_does(moment):
    rows = [{"order": "A", "product": "x", "quantity": 1, "due": moment("2027-01-06")}]
    calendar = {"time_unit": "h", "plan_start": moment("2027-01-04T06:00"), "closed": [moment("2027-01-05")]}
    assert lotwise.read(rows, **TIMES, **calendar).orders["A"].due == 42


def test_odd_cells_in_unused_columns_do_no_harm():
    odd = [numpy.arange(3), [1, None], {"a": 1}, b"\xff", "\0", "\ud800", float("inf"), Decimal("sNaN"), '"', 1j]
    for cell in [*odd, "\nC,pin,9,x\nD,pin,9,y", pandas.NaT]:
        lines = pandas.DataFrame({**LINES, "note": pandas.Series([cell] * 3, dtype=object)})
        assert lotwise.read(lines, **TIMES).operations == WANTED


def test_the_last_day_of_all_survives():
    lines = pandas.DataFrame({**LINES, "due": "9999-12-31"})
    with pytest.warns(lotwise.LotwiseWarning, match="placeholder"):
        result = lotwise.solve(lines, **TIMES, time_unit="h", plan_start="2027-01-04T06:00")
    assert result.to_pandas("orders")["due_date"][0].date() == datetime.date.max


def test_a_schedules_frame_holds_its_ids_as_they_are():
    orders = [{"id": name, "quantities": {"x": 1}} for name in ["'a", "a ", "a", "#N/A", "007", "\0", "b\n'c"]]
    book = lotwise.read({"problem": "job-based", "products": [{"id": "x"}], "orders": orders})
    result = lotwise.solve(book)
    assert lotwise.check(book, result.to_pandas()).value == result.value


def test_polars_frames_are_read_like_those_of_pandas():
    products = polars.DataFrame({"product": ["bolt", "nut"], "setup": [datetime.timedelta(hours=1)] * 2})
    for lines in (polars.DataFrame({**LINES, "tags": [[1], None, [2]]}), polars.LazyFrame(LINES)):
        book = lotwise.read(lines, products=products, unit_time=1, time_unit="min")
        assert (book.operations, book.products["nut"].setup) == (WANTED, 60)
    assert lotwise.check(book, polars.DataFrame(LINES)).valid


def test_a_solve_puts_no_file_in_the_temporary_folder(endless, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    book, flags = endless

    def look(_progress):
        raise LookupError(list(tmp_path.iterdir()))

    with pytest.raises(LookupError, match=r"\[\]"):
        lotwise.solve(book, **flags, on_progress=look)
