"""Fecundity that cannot be meant."""

import numpy as np
import pytest

from salmon_bayes import InputError, spawning
from tests import simulated
from tests.simulated import river


def eggs_per_female(**group):
    return float(spawning.targets(river(group=group), probabilities=0.5).posterior["eggs_per_female"].median())


@pytest.mark.parametrize(("slope", "intercept", "unit"), [(2.7, -1.17, "cm"), (1.41, 1.2, "cm"), (2.7, -3.87, "mm")])
def test_a_log10_line_is_refused_until_it_is_declared(slope, intercept, unit):
    line = {"slope": slope, "intercept": intercept, "length_unit": unit}
    with pytest.raises(InputError, match=r"eggs per female at 74 cm.*log10 = true"):
        eggs_per_female(fecundity=line, length=74)
    exact = 10 ** (intercept + slope * np.log10(740 if unit == "mm" else 74))
    assert eggs_per_female(fecundity=line | {"log10": True}, length=74) == pytest.approx(exact)
    printed = line | {"log10": True, "n": 200, "slope_se": 0.1}
    assert eggs_per_female(fecundity=printed, length=74) == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ({"fecundity": {"slope": 2.7, "intercept": -2.7, "log10": True}, "length": 74}, "log10 = false"),
        ({"fecundity": 12_000, "length": 52}, "12,000 eggs per female at 52 cm"),
        ({"fecundity": 700, "length": 80}, "700 eggs per female at 80 cm"),
        ({"fecundity": 38_200}, "38,200 eggs per female"),
        ({"fecundity": {"mean": 4000, "log10": True}}, "log10 goes with"),
    ],
)
def test_eggs_that_no_salmon_has_are_refused(group, message):
    with pytest.raises(InputError, match=message):
        eggs_per_female(**group)


@pytest.mark.parametrize(("length", "eggs"), [(25, 350), (45, 4000), (50, 1400), (75, 2400), (85, 12_000), (105, 5000)])
def test_salmon_of_many_kinds_pass(length, eggs):
    result = spawning.targets(river(group={"fecundity": eggs, "length": length}), probabilities=0.5)
    assert not any("where salmon have" in note for note in result.notes)


def test_unusual_eggs_are_cautioned():
    assert any("where salmon have" in note for note in spawning.advise(river(group={"length": 40})).notes)


def test_one_line_for_several_ages_needs_their_lengths(write):
    fish = {"female_share": 0.5, "fecundity": str(write(simulated.fish()))}
    for groups in (
        {"1SW": fish, "MSW": fish},
        {"1SW": fish | {"length": 60}, "MSW": fish},
        {"MSW": fish | {"ages": ["2SW", "3SW"]}},
    ):
        with pytest.raises(InputError, match=r"share one fecundity line.*has no length"):
            spawning.targets(river(groups=groups))
    own_line = spawning.targets(river(groups={"1SW": fish | {"fecundity": 3000}, "MSW": fish}))
    assert any("MSW has no length" in note for note in own_line.notes)
