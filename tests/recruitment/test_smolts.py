import pandas as pd
import pytest

from salmon_bayes import InputError
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.recruitment.input.smolts import eggs_to_smolts, read_smolts

YEARS = [2000, 2001, 2002, 2003]
YOUNG, OLD, TOTAL = [80, 160, 240, 320], [20, 40, 60, 80], [100, 200, 300, 400]


def smolts(columns, shares=None):
    return read_smolts(read_yearly_table(pd.DataFrame({"year": YEARS, **columns})), "a", shares)


@pytest.mark.parametrize(
    ("columns", "shares"),
    [
        ({"smolts_1": YOUNG, "smolts_2": OLD}, None),
        ({"1+": YOUNG, "2+": OLD, "smolts": TOTAL}, None),
        ({"Tacon 0+": OLD, "Smolts (tous)": TOTAL, "Smolts 1+": YOUNG, "1HM (retour)": OLD}, None),
        ({"smolts": TOTAL, "age 1": 80, "age 2": 20}, None),
        ({"smolts": TOTAL, "age 1": 0.8, "age 2": 0.2}, None),
        ({"smolts": TOTAL}, {1: 0.8, 2: 0.2}),
        ({"smolts": TOTAL, "age 1": [None, *YOUNG[1:]], "age 2": [None, *OLD[1:]]}, {1: 0.8, 2: 0.2}),
    ],
)
def test_smolts_go_to_the_brood_a_year_before_they_hatched(columns, shares):
    eggs = pd.Series(1e5, range(1996, 2004))
    (stock,) = eggs_to_smolts("a", eggs, smolts(columns, shares), []).stocks
    assert stock.broods["year"].tolist() == [1998, 1999, 2000]
    assert stock.broods["recruits"].tolist() == pytest.approx([80 + 40, 160 + 60, 240 + 80])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"smolts": TOTAL}, "no smolts by age"),
        ({"smolts": OLD, "smolts_1": YOUNG}, "more than their total"),
        ({"smolts": TOTAL, "smolts_1": 0.8}, "only one smolt age"),
        ({"parr": TOTAL}, "needs one column of smolts"),
    ],
)
def test_bad_input_names_its_cause(columns, message):
    with pytest.raises(InputError, match=message):
        smolts(columns)
