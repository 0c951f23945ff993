"""Release dates, deadlines, the machine's state and a second objective."""

import datetime
from typing import Any

import pandas
import pytest

import lotwise


def book(deadline: int) -> dict[str, Any]:
    return {
        "problem": "interleaved",
        "mounted": "bolt",
        "available": 15,
        "frozen": [{"order": "A", "product": "bolt"}],
        "products": [{"id": "bolt", "setup": 10}, {"id": "nut", "setup": 5}, {"id": "pin", "setup": 5}],
        "orders": [
            {"id": "A", "quantities": {"bolt": 4, "nut": 4}, "deadline": deadline},
            {"id": "B", "quantities": {"pin": 3}, "release": 30},
        ],
        "changeovers": [{"from": "bolt", "to": "nut", "time": 2}, {"from": "bolt", "to": "pin", "forbidden": True}],
    }


def test_an_instance_shows_its_conditions_and_keywords_replace_the_state() -> None:
    shop = lotwise.read(book(60))
    assert (shop.releases, shop.deadlines, shop.frozen) == ({"B": 30}, {"A": 60}, (("A", "bolt"),))
    later = lotwise.read(shop, mounted="nut", available=20)
    assert (shop.mounted, shop.available, later.mounted, later.available) == ("bolt", 15, "nut", 20)
    drawn = lotwise.generate("flow-shop", releases=0.5, mounted=True, available=3, changeovers=(1, 9), frozen=2)
    assert (len(drawn.releases), drawn.available, len(drawn.frozen)) == (5, (3, 3), 2)


def test_a_result_has_the_second_objective_or_the_conflict() -> None:
    result = lotwise.solve(book(60), then="total-setup")
    assert (result.value, result.then, result.conflict) == (58, ("total-setup", "optimal", 7, 7), [])
    assert "total-setup" in str(result)
    result = lotwise.solve(book(24))
    assert (result.status, result.conflict, result.missed_deadlines, result.then) == ("infeasible", ["A"], [], None)
    with pytest.raises(lotwise.InputError, match="first objective already"):
        lotwise.solve(book(60), then="total-completion")


def test_a_frame_has_dates_and_frozen_lines() -> None:
    lines = pandas.DataFrame({"order": ["A", "B"], "product": ["X", "Y"], "quantity": [1, 2], "frozen": [False, True]})
    lines["release"] = pandas.to_datetime(["2027-01-05", None])
    lines["due"] = lines["deadline"] = pandas.to_datetime([None, "2027-01-04"])
    flags = {"setup": 1, "unit_time": 1, "time_unit": "h", "plan_start": "2027-01-04", "mounted": "Y"}
    for available in (datetime.timedelta(hours=2), datetime.datetime(2027, 1, 4, 2)):
        shop = lotwise.read(lines, available=available, **flags)
        assert (shop.releases, shop.deadlines, shop.frozen, shop.available) == ({"A": 24}, {"B": 24}, (("B", "Y"),), 2)
    orders = lotwise.solve(shop).to_pandas("orders").set_index("order")
    assert list(orders["completion"]) == [4, 25]
    assert orders["release_date"]["A"] == pandas.Timestamp("2027-01-05")
