"""Several rivers, and the fishery that they share."""

import numpy as np
import pytest

from salmon_bayes import InputError, spawning
from salmon_bayes.reporting.blocks import Grid
from tests import simulated
from tests.simulated import river
from tests.spawning.test_advice import LOGNORMAL, forecast_river

SMALL, LARGE = {"female_share": 0.5, "fecundity": 3000}, {"female_share": 0.8, "fecundity": 7000}
HALVES = {"shares": {"1SW": 0.5, "MSW": 0.5}}


def two_ages(name, small, large, eggs, fishery=None, labels=("1SW", "MSW")):
    groups = {labels[0]: SMALL | {"returns": small}, labels[1]: LARGE | {"returns": large}}
    return river(name=name, groups=groups, requirement={"eggs": eggs}, fishery=fishery or {})


def mixed_quota(*rivers):
    return spawning.advise(rivers).tables["largest_catch"][-1]["catch"]


def spare_in_a(small_share, large_share):
    """A has 280,000 eggs to spare, 1,000 of the 2,000 small salmon and 50 of the 1,050 large."""
    return int(280_000 / (small_share * 1500 * 1000 / 2000 + large_share * 5600 * 50 / 1050))


@pytest.mark.parametrize(
    ("in_a", "in_b", "shares"),
    [
        (HALVES, HALVES, (0.5, 0.5)),
        (HALVES | {"released": {"1SW": 1}, "release_mortality": 0.05}, HALVES, (0.5, 0.5)),
        ({}, {}, (2000 / 3050, 1050 / 3050)),
        ({"groups": ["1SW"]}, {"groups": ["1SW"]}, (1, 0)),
        ({"groups": ["1SW"]}, {"shares": {"1SW": 1}}, (1, 0)),
        ({"groups": ["1SW"]}, {}, (2000 / 3050, 1050 / 3050)),
        (HALVES, {"mixed_shares": {"1SW": 0.9, "MSW": 0.1}}, (0.9, 0.1)),
        (HALVES | {"mixed_shares": "returns"}, {"groups": ["MSW"]}, (2000 / 3050, 1050 / 3050)),
    ],
)
def test_each_ages_catch_falls_on_the_rivers_as_their_returns_of_it(in_a, in_b, shares):
    assert mixed_quota(two_ages("A", 1000, 50, 1.5e6, in_a), two_ages("B", 1000, 1000, 1e6, in_b)) == spare_in_a(
        *shares
    )


def test_ages_are_matched_however_the_rivers_name_and_split_them():
    a = two_ages("A", 1000, 50, 1.5e6, {"shares": {"grilse": 0.5, "large": 0.5}}, ("grilse", "large"))
    b = two_ages("B", 1000, 900, 1e6, {"shares": {"1SW": 0.5, "2SW": 0.4, "3SW": 0.1}}, ("1SW", "2SW"))
    b["groups"]["3SW"] = LARGE | {"returns": 100}
    assert mixed_quota(a, b) == mixed_quota(b, a) == spare_in_a(0.5, 0.5)
    assert "not to choose between 2SW and 3SW" in spawning.advise([a, b]).details["terms"]["all rivers"][0]
    b["fishery"]["mixed_shares"] = b["fishery"]["shares"]
    with pytest.raises(InputError, match="set 2SW and 3SW apart"):
        spawning.advise([a, b])


def test_a_river_of_one_age_bears_only_that_ages_catch():
    only_large = river(name="C", group=LARGE | {"returns": 100}, requirement={"eggs": 5600 * 90})
    assert mixed_quota(two_ages("B", 1000, 900, 1e6, HALVES), only_large) == 200


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (two_ages("B", 9, 9, 1e4, {"shares": {"1SW": 0.8, "MSW": 0.2}}), "differ .*B: 80% 1SW, 20% MSW.*mixed_shares"),
        (two_ages("B", 9, 9, 1e4), "B: none stated"),
        (two_ages("B", 9, 9, 1e4, {"mixed_shares": {"2SW": 1}}), "'2SW' is not a group"),
        (two_ages("B", 9, 9, 1e4, {"mixed_shares": HALVES["shares"]}, ("1SW", "big")), "big of B cannot be matched"),
        ({"name": "B", "requirement": {"spawners": 5}, "groups": {"all": {"returns": 9}}}, "cannot be matched"),
    ],
)
def test_a_fishery_that_the_rivers_leave_open_is_asked_for(other, message):
    with pytest.raises(InputError, match=message):
        spawning.advise([two_ages("A", 1000, 50, 1.5e6, HALVES), other])


def test_uncertain_runs_agree_with_a_plain_simulation():
    medians, limits = np.array([[1000, 150], [600, 900], [2500, 300]]), np.array([1.2e6, 3e6, 2.5e6])
    fishery = {"shares": {"1SW": 0.7, "MSW": 0.3}, "catch_cv": 0.2}
    rivers = [
        two_ages(name, *({"median": int(median), "cv": 0.3} for median in own), limit, fishery)
        for name, own, limit in zip("ABC", medians, limits, strict=True)
    ]
    result = spawning.advise(rivers)
    rng, quota = np.random.default_rng(0), result.tables["largest_catch"][-1]["catch"]
    runs = rng.lognormal(np.log(medians), np.sqrt(np.log1p(0.09)), (200_000, 3, 2))
    caught = quota * rng.lognormal(-np.log1p(0.04) / 2, np.sqrt(np.log1p(0.04)), (200_000, 1, 1)) * [0.7, 0.3]
    eggs = runs * np.maximum(1 - caught / runs.sum(axis=1, keepdims=True), 0) @ [1500, 5600]
    assert (eggs >= limits).all(axis=1).mean() == pytest.approx(0.75, abs=0.008)

    opening = result.section().answer[0]
    assert isinstance(opening, Grid)
    assert [row[0] for row in opening.rows] == list("ABC")
    assert opening.headers == ["River", "Forecast (fish)", "Chance unfished", "Quota at 75%", "Status"]


def test_rivers_without_shared_years_are_independent_and_say_so():
    result = spawning.advise([river(name=name, group=LOGNORMAL, requirement={"eggs": 1.6e6}) for name in "AB"])
    alone, together = (result.table("advice").query(f"river == '{name}'").iloc[0] for name in ("A", "all rivers"))
    assert together["probability"] == pytest.approx(alone["probability"] ** 2, abs=0.01)
    assert any("assumed independent, since" in note for note in result.notes)


def test_rivers_carry_the_correlation_of_their_errors(write):
    paths = [write(simulated.returns(seed), f"{n}.csv") for n, seed in enumerate((0, 0, 9))]
    rivers = [forecast_river(path, path.stem, requirement={"eggs": 3e6}) for path in paths]
    twins, strangers = spawning.advise(rivers[:2]), spawning.advise(rivers[::2])
    assert (
        twins.tables["correlations"][0]["correlation"]
        > 0.85
        > 0.4
        > abs(strangers.tables["correlations"][0]["correlation"])
    )
    together = twins.table("advice").query("river == 'all rivers'").iloc[0]
    chance = together["by_river"]["0"]
    assert chance == spawning.advise(rivers[0]).tables["advice"][0]["probability"]
    assert chance**2 + 0.1 < together["probability"] < chance


def test_rivers_must_share_the_year_and_differ_in_name(write):
    rivers = [forecast_river(write(simulated.returns(years=n), f"{n}.csv"), str(n)) for n in (20, 21)]
    with pytest.raises(InputError, match="different years"):
        spawning.advise(rivers)
    assert {row["year"] for row in spawning.advise(rivers, year=2010).estimates} == {2010}
    with pytest.raises(InputError, match="of its own"):
        spawning.advise([rivers[0]] * 2)
