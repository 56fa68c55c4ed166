"""The replicas against the print, and against values recomputed independently from the printed tables."""

from decimal import Decimal

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import studies
from salmon_bayes.fecundity.classical import slope_se
from salmon_bayes.lifecycle.classical import analyse
from salmon_bayes.spawning.river.biology import required_spawners
from salmon_bayes.studies.anchors import anchor
from salmon_bayes.studies.bundled import table
from salmon_bayes.studies.little_codroy import replica as codroy
from salmon_bayes.studies.matamek import cycles
from salmon_bayes.studies.matamek import replica as matamek
from salmon_bayes.studies.millbank import replica as millbank
from salmon_bayes.studies.miramichi import replica as miramichi
from salmon_bayes.studies.western_arm_brook import replica as western_arm
from salmon_bayes.transitions import classical
from salmon_bayes.transitions.biology import descendants

CENSUSES = table("little-codroy", "censuses")


def rounds_to(values, expected):
    """Each value lies within half of the last digit of its expected text."""
    for value, text in zip(np.ravel(values), expected.split(), strict=True):
        half_unit = 0.5 * 10.0 ** Decimal(text).as_tuple().exponent
        assert value == pytest.approx(float(text), abs=half_unit * 1.0001)


def test_little_codroy_table_3():
    rates, printed = codroy.table_3(CENSUSES), table("little-codroy", "printed-rates")
    assert_allclose(rates[printed.columns], printed, atol=0.015)
    rounds_to(rates.loc[0, printed.columns[2:]], ".5314 .1013 .0248 .2170 .3012 .1173")


def test_little_codroy_constraint_of_1960():
    cohorts = classical.cohorts(CENSUSES, 1960, 2)
    rounds_to(classical.solve(*cohorts, 1.2).maturation, "-0.278")
    rates = classical.constrained(*cohorts, 1.2)
    rounds_to([rates.maturation, rates.smolting_immature, rates.smolting_precocious], "0.000 0.879 0.865")


def test_solving_inverts_the_equations():
    parr, staying, leaving = classical.cohorts(CENSUSES, 1961, 1)
    assert_allclose(descendants(parr, classical.solve(parr, staying, leaving, 1.2), 1.2), [staying, leaving])


def test_little_codroy_abstract():
    claims = codroy.claims(CENSUSES)
    rounds_to(
        [claims[name] for name in ("survival_cost_median", "smolting_ratio_median", "male_smolt_loss")],
        ".507 .140 .614",
    )
    males = CENSUSES.query("stage == 'parr' and `class` != 'female'").pivot_table("count", "year", "class", "sum")
    share = males["precocious_male"] / males.sum(axis=1)
    rounds_to([share[1959], share.min(), share.max()], ".76 .69 .81")


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (1, "0.5067 0.9319 -0.0232 0.8495 2.147 0.9169 0.5703"),
        (2, "0.2651 0.9747 -0.0206 0.7048 1.783 0.9614 0.5216"),
        (3, "0.6798 0.9013 -0.0251 0.8886 1.811 0.9022 0.5641"),
    ],
)
def test_millbank_table_2(case, expected):
    one, two = millbank.regression(case, 1), millbank.regression(case, 2)
    rounds_to([*two.coefficients, two.r2, two.residual_tests()["durbin_watson"], one.coefficients[1], one.r2], expected)
    predictors, response, counted = millbank.case_data(case)
    theirs = sm.OLS(response[counted], sm.add_constant(predictors[counted])).fit()
    assert_allclose([two.se, two.f, two.significance], [theirs.bse, theirs.tvalues**2, theirs.pvalues])


def test_millbank_misprints_and_allocation():
    rounds_to(millbank.regression(2, 2).coefficients[2], "-0.02063")
    rounds_to([millbank.regression(case, 1).f[0] for case in (1, 2)], "0.0146 0.0676")
    rounds_to(list(millbank.allocation(0).values())[:3], "36.0 144.0 180.0")
    rounds_to(list(millbank.allocation(0.1).values())[:3], "50.4 147.6 162.0")


def test_millbank_later_years():
    salmon, predictors = millbank.later_years()
    assert salmon.dropna().to_dict() == {1982: 408, 1983: 245}
    limits = [
        10 ** stats.t.ppf([0.5, 0.05, 0.95], f.df, f.location, f.scale)
        for f in map(millbank.regression(3, 2).predict, predictors)
    ]
    rounds_to(limits, "860 562 1317 859 555 1328 304 173 535")


def test_miramichi_fecundity_and_intervals():
    rounds_to([miramichi.eggs_per_female("1SW", 50), miramichi.eggs_per_female("MSW", 70)], "2552 6374")
    rounds_to([slope_se(3.1718, 92, f=23.16), slope_se(1.4132, 164, f=29.42)], "0.6591 0.2605")
    per_fish, required = miramichi.table_4().groupby("year")["per_fish"].sum(), miramichi.table_5()["required"]
    rounds_to([per_fish.mean(), miramichi.half_width(per_fish)], "2006 460")
    # The paper rounds each year's eggs to whole numbers before dividing.
    printed = miramichi.table_5()["required_spawners"]
    rounds_to([required.mean(), miramichi.half_width(printed)], "23584 1839")
    assert_allclose(required, printed, rtol=2e-4)


def test_miramichi_methods():
    rounds_to([miramichi.spawners(1), miramichi.spawners(2)], "500e2 158e2 226e2 236e2")
    small, large = required_spawners(3, 132e6, miramichi.FEMALES, np.array([727 / 0.25, 5862 / 0.86]), miramichi.RUN)
    rounds_to([small, large, 132e6 / (0.69 * 5862 + 727)], "27512 191e2 277e2")
    attained = [miramichi.yearly_attainment(method) for method in (1, 2, 3)]
    assert [(years >= 0.9).sum() for years in attained] == [9, 12, 10]
    assert [(years >= 1).sum() for years in attained] == [4, 11, 7]
    computed = studies.replicate("miramichi").table("anchors").set_index("quantity")["computed"]
    rounds_to(computed.filter(like="harvest"), "19600 8740 19000 20830")
    rounds_to(computed["Required eggs, millions"], "131.05")


def test_western_arm_brook():
    now, slower = western_arm.outcome("growth-by-smolt-age"), western_arm.outcome("slower-growth-classes")
    rounds_to(now["smolt_age_share"][1:6], "0.00 0.25 0.60 0.13 0.01")
    rounds_to([now["mean_smolt_age"], now["smolts_per_parr"], now["eggs_per_egg"]], "3.888 0.0839 4.76")
    rounds_to(now["smolts_per_parr"] * now["smolt_age_share"][2:6].sum(), "0.0836")  # Table 4 leaves out age 2
    rounds_to(now["smolt_age_share"][1:6].round(2) @ np.arange(2, 7), "3.86")
    ages = slower["smolt_age_share"][2:7]
    rounds_to(
        [*ages, np.average(range(3, 8), weights=ages), slower["eggs_per_egg"]], "0.27 0.38 0.24 0.07 0.02 4.19 3.16"
    )


def test_matamek():
    found = analyse(cycles.salmonid(np.array([1, 10])))
    rounds_to(found.growth_rate, "0.94636 1.48855")
    rounds_to(found.sensitivity[0, [7, 8, 9, 1, 2, 3], 0], "0.0034 0.0003 0.0003 0.0202 0.0064 0.0020")
    rounds_to(found.elasticity[:, 7:, 0], "0.0446 0.0566 0.0897 0.0775 0.0625 0.0629")
    rounds_to([cycles.critical_sea_survival(0.04, 0.5, 0.5), *matamek.threshold_range()], "0.107 0.0045 0.0375")
    assert table("matamek", "maturity")["examined"].sum() == 1490


def test_an_anchor_is_a_misprint_only_if_the_meant_value_agrees():
    statuses = [anchor("", "0.25", value, "why", "0.52")["status"] for value in (0.254, 0.256, 0.52)]
    assert statuses == ["matches", "differs", "misprint"]


def test_every_disagreement_is_explained():
    anchors = studies.replicate().table("anchors")
    assert (anchors.query("status != 'matches'")["note"] != "").all()
    assert anchors.query("status == 'misprint'").groupby("study").size().to_dict() == {"matamek": 1, "millbank": 7}
    assert anchors.query("status == 'not replicable'")["quantity"].str.contains("temperature").any()
