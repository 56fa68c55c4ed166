"""Headers and empty fish in a table of fecundity."""

import pytest

from salmon_bayes import InputError
from salmon_bayes.fecundity.data import read_fecundity
from salmon_bayes.reading.cells.source import Reading
from tests.reading.rivers import beside, save

FISH = [[700 + 10 * n, 4000 + 150 * n] for n in range(8)]
OTHERS = ["Egg weight (g)", "eggs per kg", "Egg diameter (mm)", "Length SD", "Relative fecundity", "Long"]


@pytest.mark.parametrize(
    "headers",
    [
        ("POH Length (mm)", "Estimated Fecundity"),
        ("MEF_mm", "TotalEggs"),
        ("length.mm.metf", "no. of green eggs"),
        ("ForkLengthMM", "FecEst"),
        ("Longueur à la fourche (mm)", "Nombre d'œufs estimé"),
        ("Mid-eye to fork length", "Egg #"),
    ],
)
def test_headers_by_their_words(tmp_path, headers):
    found = read_fecundity(save(tmp_path, [[*OTHERS, *headers], *([1] * len(OTHERS) + fish for fish in FISH)]))
    assert (found.table[["length", "eggs"]].to_numpy().tolist(), found.unit) == (FISH, "mm")


def test_fish_with_no_eggs_are_left_out_and_noted(tmp_path):
    found = read_fecundity(save(tmp_path, [["length", "eggs"], [720, 0], *FISH]))
    assert len(found.table) == len(FISH)
    assert "1 fish with 0 eggs" in found.notes[0]


@pytest.mark.parametrize(
    ("headers", "message"),
    [(["POH length", "MEF length", "eggs"], "--column"), (["Tag", "Length (in)", "eggs"], "inches")],
)
def test_lengths_that_are_open_to_doubt(tmp_path, headers, message):
    with pytest.raises(InputError, match=message):
        read_fecundity(save(tmp_path, [headers, *([fish[0] - 50, *fish] for fish in FISH)]))


def test_a_subsample_of_eggs_is_not_the_fecundity(tmp_path):
    path = save(tmp_path, [["Egg count", "length", "Estimated fecundity"], *([fish[1] // 20, *fish] for fish in FISH)])
    with pytest.raises(InputError, match="may be a subsample"):
        read_fecundity(path)
    found = read_fecundity(path, Reading({"eggs": "Estimated fecundity"}))
    assert found.table[["length", "eggs"]].to_numpy().tolist() == FISH


@pytest.mark.parametrize(
    ("part", "rest"),
    [
        ("Live eggs", "Dead eggs"),
        ("Eyed eggs", "Pick-off"),
        ("Eggs spawned", "Eggs retained"),
        ("Eggs counted", "Subsample wt"),
    ],
)
def test_a_part_of_the_eggs_is_not_the_fecundity(tmp_path, part, rest):
    grid = [["length", part, rest], *([*fish, 300] for fish in FISH)]
    with pytest.raises(InputError, match="only a part"):
        read_fecundity(save(tmp_path, grid))
    assert "too low" in read_fecundity(save(tmp_path, grid), Reading({"eggs": part})).notes[0]
    whole = [eggs + 300 for _, eggs in FISH]
    assert read_fecundity(save(tmp_path, beside(grid, "fecundity", whole))).table["eggs"].tolist() == whole
