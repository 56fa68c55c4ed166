"""The tables in data/ against the papers' own totals, and against each other."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from salmon_bayes.studies.bundled import table

SAMPLES = table("miramichi", "samples").set_index(["year", "age"])
COUNTS = SAMPLES["count"].unstack()


def test_millbank_counts_agree_between_the_two_papers():
    millbank, returns = (
        table("millbank", "trap-counts").set_index("year"),
        table("miramichi", "returns").set_index("year"),
    )
    assert_array_equal(millbank["grilse"], COUNTS.loc[:1980, "1SW"])
    assert_array_equal(returns["MSW"], COUNTS["2SW"] + COUNTS["3SW"])
    assert_array_equal(returns["1SW"], COUNTS["1SW"])
    assert_array_equal(millbank["salmon_next_year"][:-1], returns.loc[1972:1980, "MSW"])
    assert (returns.loc[1981, "MSW"], millbank.loc[1980, "salmon_next_year"]) == (199, round(463 + 0.045 * 6420))
    percent = SAMPLES["female_percent"].unstack()["1SW"]
    assert_array_equal(millbank["grilse_percent_female"].round(), percent[:10])
    assert_allclose(100 * np.sin(np.radians(returns["female_angle"])) ** 2, percent, atol=0.01)


def test_miramichi_counts_give_the_printed_percentages():
    printed = table("miramichi", "printed-composition").set_index(["year", "age"])
    computed = (100 * COUNTS.div(COUNTS.sum(axis=1), axis=0)).stack().round()
    # The paper prints 3 for 3.7, which makes that year add up to 100.
    assert computed[computed != printed["percent_of_run"]].to_dict() == {(1983, "3SW"): 4}
    large = COUNTS[["2SW", "3SW"]]
    assert_allclose(
        100 * large.div(large.sum(axis=1), axis=0), printed["percent_of_salmon"].dropna().unstack(), atol=0.5
    )


@pytest.mark.parametrize(("age", "length", "percent"), [("1SW", 52.1, 25), ("2SW", 72.8, 88), ("3SW", 79.9, 64)])
def test_miramichi_samples_give_the_printed_means(age, length, percent):
    own = SAMPLES.xs(age, level="age")
    assert round(np.average(own["length_cm"], weights=own["measured"]), 1) == length
    angle = np.average(np.arcsin(np.sqrt(own["female_percent"] / 100)), weights=own["sexed"])
    assert round(100 * np.sin(angle) ** 2) == percent


def test_miramichi_tables_4_and_5_follow_from_table_2():
    table_4 = table("miramichi", "printed-eggs-per-fish").set_index(["year", "age"])
    assert_array_equal(table_4["length_cm"], SAMPLES["length_cm"])
    assert_allclose(100 * table_4["female_share"], SAMPLES["female_percent"])
    assert_allclose(
        table_4["eggs_per_female"] * table_4["female_share"] * table_4["share_of_run"],
        table_4["eggs_per_fish"],
        atol=0.51,
    )
    assert_array_equal(
        table_4["eggs_per_fish"].groupby("year").sum(), table_4["year_eggs_per_fish"].groupby("year").first()
    )
    large, table_5 = SAMPLES.drop("1SW", level="age"), table("miramichi", "printed-large-salmon")
    lengths = (large["length_cm"] * large["measured"]).groupby("year").sum() / large["measured"].groupby("year").sum()
    assert_allclose(lengths, table_5["length_cm"], atol=0.1)  # both tables are rounded to 0.1 cm
    assert_allclose(132e6 / table_5["eggs_per_fish"], table_5["required_spawners"], atol=0.5)


def test_miramichi_sample_sizes_and_areas_add_up():
    sizes = table("miramichi", "fecundity-sample-sizes").set_index(["year", "place"])
    assert sizes.sum().tolist() == [92, 152, 1, 11, 256]
    assert_array_equal(sizes.drop(columns="total").sum(axis=1), sizes["total"])
    assert table("miramichi", "fecundity-regressions")["n"].tolist() == [92, 152 + 1 + 11]
    assert table("miramichi", "habitat")["area_m2"].sum() == 54_605_100


def test_little_codroy_has_every_cell_and_more_young_males_than_females():
    censuses = table("little-codroy", "censuses")
    assert censuses.groupby(["stage", "year"]).size().tolist() == [9] * 9
    young = censuses.query("stage == 'parr' and age == 1").groupby("class")["count"].sum()
    assert young["immature_male"] + young["precocious_male"] > young["female"]


def test_growth_classes_add_up_and_agree():
    fine, slower = table("western-arm-brook", "growth-classes"), table("western-arm-brook", "slower-growth-classes")
    by_age = table("western-arm-brook", "growth-by-smolt-age")
    assert fine["share"].sum() == pytest.approx(1)
    assert by_age["share"].sum() == pytest.approx(1.001)
    assert_array_equal(fine["share"], slower["share"])
    assert_allclose(by_age["low"], 132 / by_age["smolt_age"], atol=0.05)


def test_matamek_fecundities_keep_the_printed_ratio():
    rates = table("matamek", "figure-3-rates").set_index("rate")["value"]
    assert (rates[["F8", "F9", "F10"]] / rates["F8"]).tolist() == [1, 15, 20]
