"""Rivers whose files may mean something other than what the advice takes them for."""

import pytest

from salmon_bayes import InputError, spawning
from tests import simulated
from tests.simulated import river

COUNTS = simulated.returns()
RUN = COUNTS["1SW"] + COUNTS["MSW"]


def cautions(description):
    (own,) = spawning.advise(description).details["cautions"].values()
    return " ".join(own)


def of_large_salmon(write, returns=COUNTS, group="MSW", **tables):
    goal = int(COUNTS["MSW"].median())
    return {"requirement": {"spawners": goal}, "groups": {group: {}}, "returns": str(write(returns)), **tables}


def spawners_file(write, **columns):
    return str(write(COUNTS[["year"]].assign(**columns), "spawners.csv"))


def test_a_total_run_that_stands_for_one_age(write):
    totals = COUNTS[["year"]].assign(Total=RUN)
    assert "all its fish are taken as MSW fish" in cautions(of_large_salmon(write, totals))
    assert "gives no ages" not in cautions(of_large_salmon(write, totals, "all"))
    assert "gives no ages" not in cautions(of_large_salmon(write))


def test_spawners_of_all_ages_do_not_grade_a_limit_of_one(write):
    with pytest.raises(InputError, match="seems to include age 1SW"):
        cautions(of_large_salmon(write, spawners=spawners_file(write, spawners=0.7 * RUN)))
    fewer = 0.7 * COUNTS["MSW"]
    assert "If it includes age 1SW" in cautions(of_large_salmon(write, spawners=spawners_file(write, spawners=fewer)))
    assert "gives no ages" not in cautions(of_large_salmon(write, spawners=spawners_file(write, MSW=fewer)))


def test_a_trap_that_sees_a_part_of_the_run_has_fewer_than_spawned(write):
    description = of_large_salmon(write, spawners=spawners_file(write, spawners=3 * COUNTS["MSW"]))
    description["returns"] = {"file": description["returns"], "efficiency": 0.25}
    assert "If it includes age 1SW" in cautions(description)


def test_spawners_in_thousands(write):
    file = spawners_file(write, MSW=COUNTS["MSW"] / 1000)
    assert "its own fish_per_count" in cautions(of_large_salmon(write, spawners=file))
    assert "fish_per_count" not in cautions(of_large_salmon(write, spawners={"file": file, "fish_per_count": 1000}))


@pytest.mark.parametrize(("fished", "is_cautioned"), [(["1SW"], True), (["1SW", "MSW"], False)])
def test_releases_of_a_group_that_is_not_fished(fished, is_cautioned):
    groups = {age: {"returns": 900, "female_share": 0.5, "fecundity": 4000} for age in ("1SW", "MSW")}
    fishery = {"groups": fished, "released": {"MSW": 1}, "release_mortality": 0.2}
    assert ("no deaths of released MSW" in cautions(river(groups=groups, fishery=fishery))) == is_cautioned
