"""The ways in which agencies write their ages."""

import pytest

from salmon_bayes.errors import AmbiguousInput, Choice
from salmon_bayes.reading.ages import parse_age, younger_sibling
from tests.reading.rivers import beside, brood, expected, read, save, simulated, tidy, wide

WAITS = [4, 5, 6]
COUNTS = simulated(WAITS)

SPELLINGS = {
    "1.2|1.3|2.3": [
        "R1.2|R1.3|R2.3", "r_1_2|r_1_3|r_2_3", "X1_2|X1_3|X2_3", "a1.2|a1.3|a2.3", "-1.2|-1.3|-2.3",
        "X.1.2|X.1.3|X.2.3", "Age-1.2|Age-1.3|Age-2.3", "age_1_2|age_1_3|age_2_3", "1-2|1-3|2-3", "age12|age13|age23",
        "Rec1.2|Rec1.3|Rec2.3", "1.2 returns|1.3 returns|2.3 returns", "Esc_1.2|Esc_1.3|Esc_2.3",
        "sock1.2|sock1.3|sock2.3", "1,2|1,3|2,3", "42|52|63", "4_2|5_2|6_3", "4sub2|5sub2|6sub3", "4₂|5₂|6₃",
        "Age 42|Age 52|Age 63", "X42|X52|X63", "4(2)|5(2)|6(3)", "4-2|5-2|6-3", "rec4_2|rec5_2|rec6_3",
        "Age 4 sub 2|Age 5 sub 2|Age 6 sub 3", "R42|R52|R63",
    ],
    "4|5|6": [
        "TR4|TR5|TR6",
        "r4|r5|r6", "A4|A5|A6", "rec4|rec5|rec6", "N4|N5|N6", "ret_age4|ret_age5|ret_age6", "Age.4|Age.5|Age.6",
        "4 ans|5 ans|6 ans", "4-year-olds|5-year-olds|6-year-olds", "Age4Returns|Age5Returns|Age6Returns",
        "4.0|5.0|6.0", "Âge 4|Âge 5|Âge 6", "Esc 4|Esc 5|Esc 6", "Age 4 adults|Age 5 adults|Age 6 adults", "4+|5+|6+",
        "Age 4 (no.)|Age 5 (no.)|Age 6 (no.)", "4yr|5yr|6yr", "Jacks|Age 5|Age 6", "Jacks (age 4)|Age 5|Age 6",
        "total.age.4|total.age.5|total.age.6", "returnsage4|returnsage5|returnsage6",
    ],
    "3-4|5|6": [
        "Age 3-4|Age 5|Age 6", "Age 3&4|Age 5|Age 6", "Age.3.4|Age.5|Age.6", "3/4|5|6", "3 to 4|5|6",
        "Ages 3 and 4|Age 5|Age 6", "age3_4|age5|age6", "3+4|5|6", "Age 3 \N{EN DASH} 4|Age 5|Age 6",
        "3 et 4 ans|5 ans|6 ans",
    ],
    "0.3|1.3|2.3": ["03|13|23", "Age 4 (0.3)|Age 5 (1.3)|Age 6 (2.3)"],
    "2-4|5|6": [
        "Age ≤4|Age 5|Age 6", "<5|5|6", "Age 2-4|Age 5|Age 6",
    ],
    "4|5|6+": [
        "4|5|6+", "Age 4|Age 5|Age 6 and older", "Age4|Age5|Age6plus", "4|5|>5", "Age 4|Age 5|Age ≥6", "r4|r5|r6+",
    ],
    "4|5|6-7": [
        "4|5|6-7", "Age 4|Age 5|Age 6/7",
    ],
    "1SW|2SW|3SW": [
        "Small|Medium|Large", "Smålaks|Mellomlaks|Storlaks", "1-ocean|2-ocean|3-ocean", "1 salt|2 salt|3 salt",
        "Small (<3 kg)|Medium (3-7 kg)|Large (>7 kg)", "SW1|SW2|SW3", "n_1SW|n_2SW|n_3SW", "1+SW|2+SW|3+SW",
        "Grilse|2SW salmon|3SW salmon", "1 hiver de mer|2 hivers de mer|3 hivers de mer",
        "Ocean age 1|Ocean age 2|Ocean age 3",
    ],
    "1SW|2SW|3SW+": [
        "1SW|2SW|3SW+", "1SW|2SW|>2SW",
    ],
    "1SW|2-3SW|repeat": [
        "1SW|2-3SW|Repeat spawners", "1SW|2SW+3SW|PS",
    ],
}  # fmt: skip


@pytest.mark.parametrize(("labels", "headers"), [(k, v) for k, spellings in SPELLINGS.items() for v in spellings])
def test_spellings_of_ages(tmp_path, labels, headers):
    right, headers = expected(COUNTS, labels.split("|")), headers.split("|")
    assert read(save(tmp_path, wide(COUNTS, headers))) == right
    assert read(save(tmp_path, tidy(COUNTS, headers))) == right
    assert all(parse_age(label).label == label for label in labels.split("|"))


@pytest.mark.parametrize(
    ("headers", "labels"),
    [
        ("Jacks|Adults", "jacks|adults"),
        ("Jack count|Adult count", "jacks|adults"),
        ("jacks|Total adults", "jacks|adults"),
        ("Grilse|Adults", "1SW|MSW"),
        ("Madeleineaux|Adultes", "1SW|MSW"),
        ("Grilse count|Salmon count", "1SW|MSW"),
        ("Small salmon (<63 cm)|Large salmon (>=63 cm)", "1SW|MSW"),
        ("1SW|>1SW", "1SW|MSW"),
        ("1SW|MSW (2SW+3SW)", "1SW|MSW"),
        ("Age 2|Adults", "2|3+"),
        ("Jacks (age 2)|Adults (age 3)", "2|3"),
    ],
)
@pytest.mark.parametrize("total", [None, "Total"])
def test_two_classes(tmp_path, headers, labels, total):
    path = save(tmp_path, wide(COUNTS[:, :2], headers.split("|"), total=total))
    assert read(path) == expected(COUNTS[:, :2], labels.split("|"))


def test_siblings_of_pooled_ages_and_classes():
    labels = ["3-4", "5", "6-7", "jacks", "adults", "1SW", "2-3SW"]
    assert [younger_sibling(age, labels) for age in labels] == [None, "3-4", "5", None, "jacks", None, "1SW"]
    assert {(parse_age(a).years_from_brood, parse_age(a).years_at_sea) for a in ("3-4", "jacks", "2-3SW")} == {
        (None, None)
    }
    assert (parse_age("53").years_from_brood, parse_age("53").years_at_sea) == (5, 2)


def test_dotted_ages_that_two_notations_fit(tmp_path):
    path = save(tmp_path, wide(COUNTS, ["4.2", "5.2", "6.3"]))
    with pytest.raises(AmbiguousInput) as error:
        read(path)
    assert error.value.choices == (Choice("--age-notation", ("gilbert-rich", "european")),)
    assert read(path, age_notation="gilbert-rich") == expected(COUNTS, ["1.2", "1.3", "2.3"])
    assert read(path, age_notation="european") == expected(COUNTS, ["4.2", "5.2", "6.3"])


@pytest.mark.parametrize(("waits", "labels"), [(WAITS, ["1.2", "1.3", "2.3"]), ([7, 8, 10], ["4.2", "5.2", "6.3"])])
def test_the_years_settle_the_notation(tmp_path, waits, labels):
    written = ["4.2", "5.2", "6.3"]
    assert read(save(tmp_path, brood(COUNTS, written, waits))) == expected(COUNTS, labels)
    rows = tidy(COUNTS, written)
    broods = [year - waits[written.index(age)] for year, age, _ in rows[1:]]
    assert read(save(tmp_path, beside(rows, "broodYr", broods))) == expected(COUNTS, labels)


def test_northern_atlantic_ages_stay_european(tmp_path):
    counts, labels = simulated([5, 6, 6, 7]), ["3.1", "3.2", "4.1", "4.2"]
    assert read(save(tmp_path, wide(counts, labels))) == expected(counts, labels)


@pytest.mark.parametrize(
    ("headers", "labels"),
    [
        (["3s", "4s", "5's"], ["3", "4", "5"]),
        (["<3 kg", "3-7 kg", "> 7 kg"], ["1SW", "2SW", "3SW"]),
        (["Laks <3kg", "Laks 3-7kg", "Laks >7kg"], ["1SW", "2SW", "3SW"]),
        (["Mad.", "Réd."], ["1SW", "MSW"]),
    ],
)
def test_the_shorthand_of_agencies(tmp_path, headers, labels):
    counts = simulated(list(range(1, len(labels) + 1)))
    assert read(save(tmp_path, wide(counts, headers, total="Total"))) == expected(counts, labels)


@pytest.mark.parametrize("total", [None, "Total"])
def test_males_and_females_beside_jacks_are_the_adults(tmp_path, total):
    counts = simulated([1, 2, 2])
    found = read(save(tmp_path, wide(counts, ["Jacks", "Males", "Females"], total=total)))
    assert found == expected(counts @ [[1, 0], [0, 1], [0, 1]], ["jacks", "adults"])


def test_other_classes_of_weight_are_not_guessed(tmp_path):
    with pytest.raises(AmbiguousInput):
        read(save(tmp_path, wide(COUNTS[:, :2], ["<3 kg", ">3 kg"])))
