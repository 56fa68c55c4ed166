"""A run is its spawners and its harvest only if those are all of its fish, in one unit."""

import numpy as np
import pytest

from salmon_bayes.errors import InputError
from salmon_bayes.reading.returns import read_run_table, read_yearly_table
from tests.reading.rivers import beside, expected, offered, read, save, simulated, wide

COUNTS = simulated([4, 5, 6])
HEADERS, RUN = ["Age 4", "Age 5", "Age 6"], COUNTS.sum(axis=1)
SHARES, CAUGHT = COUNTS / RUN[:, None], RUN // 3
SPAWNERS = RUN - CAUGHT


def with_columns(grid, columns):
    for header, values in columns.items():
        grid = beside(grid, header, list(values))
    return grid


def without_ages(columns):
    return with_columns(wide(COUNTS[:, :0], []), columns)


def with_shares(columns):
    return with_columns(wide(SHARES, HEADERS), columns)


@pytest.mark.parametrize(("layout", "role"), [(without_ages, "count"), (with_shares, "run")])
@pytest.mark.parametrize(
    "harvests",
    [
        {"Harvest (thousands)": CAUGHT / 1000},
        {"Catch (x1000)": CAUGHT / 1000},
        {"Catch (t)": CAUGHT / 300},
        {"Catch and release": CAUGHT},
        {"Sport": CAUGHT},
        {"Commercial": CAUGHT / 2, "Subsistence": CAUGHT / 2},
        {"Commercial harvest": CAUGHT / 2, "Personal use": CAUGHT / 2},
        {"Harvest": CAUGHT / 2, "Broodstock": CAUGHT / 2},
        {"Harvest": CAUGHT / 2, "Hatchery removals": CAUGHT / 2},
    ],
)
def test_a_doubtful_sum_is_a_question_that_its_option_settles(tmp_path, layout, role, harvests):
    path = save(tmp_path, layout({"Escapement": SPAWNERS, **harvests}))
    assert f"{role}=Escapement" in offered(path)
    assert sum(read(path, columns={role: "Escapement"}).values()) == pytest.approx(SPAWNERS.sum())


@pytest.mark.parametrize("layout", [without_ages, with_shares])
@pytest.mark.parametrize("other", ["Catch limit", "Allowable harvest", "Catch (lbs)", "Catch in tonnes", "Net flow"])
def test_a_quota_or_a_weight_is_no_harvest(tmp_path, layout, other):
    grid = layout({"Escapement": SPAWNERS, "Catch": CAUGHT, other: np.full(len(RUN), 700)})
    assert sum(read(save(tmp_path, grid)).values()) == pytest.approx(RUN.sum())


def test_named_fisheries_add_up_to_a_total(tmp_path):
    parts = {"Escapement": SPAWNERS, "Commercial": CAUGHT // 2, "Sport": CAUGHT - CAUGHT // 2, "Total": RUN}
    assert read(save(tmp_path, without_ages(parts))) == expected(RUN[:, None], ["total"])


@pytest.mark.parametrize("cell", ["41O", -99])
@pytest.mark.parametrize("header", ["Run", "Escapement", "Catch"])
def test_a_bad_cell_that_shares_would_be_multiplied_by_is_named(tmp_path, header, cell):
    columns = {"Run": RUN} if header == "Run" else {"Escapement": SPAWNERS, "Catch": CAUGHT}
    columns[header] = [*columns[header][:5], cell, *columns[header][6:]]
    with pytest.raises(InputError, match=f"row 7, column '{header}'"):
        read(save(tmp_path, with_shares(columns)))


def test_a_bad_run_stops_only_its_own_stock(tmp_path):
    good = beside(with_shares({"Run": RUN}), "River", ["North"] * len(RUN))
    bad = beside(with_shares({"Run": [*RUN[:-1], "lost"]}), "River", ["South"] * len(RUN))
    table = read_run_table(read_yearly_table(save(tmp_path, [*good, *bad[1:]])))
    assert (list(table.refused), table.counts["count"].sum()) == (["South"], pytest.approx(RUN.sum()))
