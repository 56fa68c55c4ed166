"""What the counts and the limit mean, and that their errors are apart."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmon_bayes import InputError, spawning
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.spawning.river.streams import Streams

COUNTS = np.random.default_rng(0).lognormal(8, 0.2, 15).round()


def advice(write, header, requirement=1000, **returns):
    file = write(pd.DataFrame({"year": range(2000, 2015), header: COUNTS}))
    returns |= {"file": file, "columns": {"count": header}}
    return spawning.advise({"requirement": {"spawners": requirement}, "returns": returns})


def said(result):
    return " ".join(repr(result).split())


def run_of(result):
    return result.row("returns", age="total")["q50"]


def test_a_quota_from_spawners_comes_on_top_of_the_usual_catch(write):
    spawners, run = advice(write, "Escapement"), advice(write, "Run")
    assert "on top of the usual catch" in said(spawners) and "usual catch" not in said(run)
    assert "unfished" not in said(spawners).casefold() and "without fishing" not in said(spawners).casefold()


def test_catches_give_no_quota_without_their_share_of_the_run(write):
    with pytest.raises(InputError, match="share of the run"):
        advice(write, "Catch")
    assert run_of(advice(write, "Catch", efficiency=0.25)) == pytest.approx(4 * run_of(advice(write, "Run")))


@pytest.mark.parametrize(("limit", "times"), [(1_000_000, 1000), (1000, 1)])
def test_a_header_in_thousands_scales_the_run_unless_the_limit_is_in_thousands_too(write, limit, times):
    assert run_of(advice(write, "Run (thousands)", limit)) == pytest.approx(times * run_of(advice(write, "Run")))


@pytest.mark.parametrize(("limit", "is_noted"), [({"low": 2000, "high": 9000}, True), ({"median": 10, "cv": 1}, False)])
def test_a_range_is_said_to_be_read_as_doubt(limit, is_noted):
    result = spawning.advise({"requirement": {"spawners": limit}, "groups": {"all": {"returns": 12_000}}})
    assert ("spawners = 2000 and upper_target = 9000" in str(result.details["cautions"])) == is_noted


def test_a_description_in_thousands_is_not_scaled_again(write):
    write(pd.DataFrame({"year": range(2000, 2015), "n": COUNTS}))
    file = write(
        '[table]\nfile = "table.csv"\nyear = "year"\ntimes = 1000\ncolumn = [{name = "n", holds = "run"}]', "d.toml"
    )
    with pytest.raises(InputError, match="Drop fish_per_count"):
        spawning.advise({"requirement": {"spawners": 1e6}, "returns": {"file": file, "fish_per_count": 1000}})


def test_a_counts_error_is_independent_of_the_limits(write):
    spawners = write("year,spawners\n2019,1050\n2020,1300\n2021,800\n")
    river = {"requirement": {"spawners": {"median": 1000, "cv": 0.25}}, "spawners": {"file": spawners, "cv": 0.25}}
    status = spawning.advise(river | {"groups": {"all": {"returns": 2000}}}).table("status")
    expected = stats.norm.cdf(np.log([1.05, 1.3, 0.8]) / np.sqrt(2 * np.log1p(0.25**2)))
    assert status["probability"].tolist() == pytest.approx(expected, abs=0.01)


def test_no_two_requests_get_one_stream_whatever_their_names():
    def draws(owner):
        streams = Streams(1, owner)
        return [streams.draw(Uncertain(median=1, cv=0.3), "spawners") for _ in range(2)]

    correlations = np.corrcoef([*draws(advice), *draws(said)])
    assert abs(correlations - np.eye(4)).max() < 0.03
    np.testing.assert_array_equal(draws(advice), draws(advice))


@pytest.mark.parametrize("mode", [0, 3, 10])
def test_a_triangular_quantity(mode):
    quantity, expected = Uncertain(low=0, mode=mode, high=10), stats.triang(mode / 10, 0, 10)
    draws = np.sort(quantity.draw(np.random.default_rng(0), 100))
    assert draws == pytest.approx(expected.ppf((np.arange(100) + 0.5) / 100))
    assert quantity.centre == pytest.approx(expected.mean())


def test_a_limit_in_kilograms_of_females():
    small = {"returns": 400, "female_share": 0.25, "weight": 2}
    large = {"returns": 100, "female_share": 0.8, "weight": 10}
    limit = {"female_kg": {"low": 200, "mode": 400, "high": 600}}
    river = {"requirement": limit, "groups": {"small": small, "large": large}, "chance_variation": False}
    needed = stats.triang(0.5, 200, 400).ppf(0.75)
    result = spawning.advise(river)
    assert result.tables["largest_catch"][0]["caught"] == pytest.approx(500 * (1 - needed / 1000), abs=1)
    assert "1,000 kg of females, against a limit of 400 kg of females" in said(result)
    targets = spawning.targets(river | {"groups": {"large": large}}, probabilities=0.75)
    assert targets.tables["targets"][0]["total"] == np.ceil(needed / 8) and "kg of females" in said(targets)
    with pytest.raises(InputError, match="weight' is missing"):
        spawning.advise(river | {"groups": {"small": {"returns": 400, "female_share": 0.25}}})
