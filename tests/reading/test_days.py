"""Days in their ordinary spellings."""

from datetime import date, datetime

import pytest

from salmon_bayes.errors import AmbiguousInput, InputError
from salmon_bayes.reading.cells.days import days_of, is_day


def read(*cells, order=None):
    days = days_of(cells, order)
    return list(zip(days.year.tolist(), days.month.tolist(), days.day.tolist(), strict=True))


@pytest.mark.parametrize(
    "cell",
    [
        *("2021-06-25", "2021/6/25", "2021-06-25T00:00:00Z", "25.06.2021", "6/25/21", "6/25/2021 12:00:00 AM"),
        *("25-Jun-21", "June 25th, 2021", "Fri, 25 June 2021", "25 juin 2021", "25. juni 2021", "2021 Jun 25"),
        *("25JUN2021", 20210625.0, 44372.0, "44372", date(2021, 6, 25), datetime(2021, 6, 25, 8)),
    ],
)
def test_a_day_is_read_however_it_is_spelled(cell):
    assert read(cell) == [(2021, 6, 25)]


def test_a_day_may_have_no_year():
    assert read("6/1", "2/29", "1-Aug", "août 2") == [(0, 6, 1), (0, 2, 29), (0, 8, 1), (0, 8, 2)]


def test_one_date_settles_the_order_of_all():
    assert read("01/06/1998", "13/06/98") == [(1998, 6, 1), (1998, 6, 13)]


def test_days_and_months_that_could_swap_are_asked_about():
    with pytest.raises(AmbiguousInput, match="--dates day-first"):
        read("01/06/2021", "02/06/2021")
    assert read("01/06/2021", order="month-first") == [(2021, 1, 6)]
    with pytest.raises(InputError, match="two ways"):
        read("13/06/2021", "06/14/2021")


def test_other_cells_are_no_days():
    cells = ["", "Total", "2021", 152.0, "2021-02-29", "31/06/2021", "June 2021", "2021-06", "1 jui 2021", "1/2/3"]
    assert days_of(cells).bad.all()
    assert not any(map(is_day, [*cells, "1.2", "44372"]))
