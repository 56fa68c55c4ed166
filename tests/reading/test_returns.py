"""The layouts of returns, and their ages."""

import numpy as np
import pandas as pd
import pytest

from salmon_bayes import InputError
from salmon_bayes.reading.ages import younger_sibling
from salmon_bayes.reading.returns import read_returns, read_yearly_table
from tests.reading.test_files import counts

FORECASTR = """Stock_Name,Stock_Species,Stock_Abundance,Forecasting_Year,Run_Year,Brood_Year,Age_Class,\
Average_Escapement,Average_Terminal_Run
Test,Chinook,Terminal Run,2002,2000,1997,3,1,10
,,,NA,2000,1996,4,1,20
,,,NA,2001,1998,3,1,0
,,,NA,2001,1997,4,1,40
,,,NA,2002,1998,4,NA,NA
"""


@pytest.mark.parametrize(
    "text",
    [
        "year,age,count\n2000,3,10\n2000,4,20\n2000,Total,30\n2001,3,0\n2001,4,40\n",
        "Année;Âge;Effectif\n2000;Age 3;10\n2000;age4;20\n2001;3;0\n2001;4;40\n",
        "year,age,count\n2000,3.0,10\n2000,4.0,20\n2001,3.0,0\n2001,4.0,40\n",
        "year,3,4,Total\n2000,10,20,31\n2001,0,40,40\nMean,5,30,35\n",
        "year,X3,X4\n2000,10,20\n2001,0,40\n",
        "BroodYear,Age3,Age4\n1996,,20\n1997,10,40\n1998,0,\n",
        FORECASTR,
    ],
)
def test_layouts_agree(write, text):
    assert counts(write(text)) == {(2000, "3"): 10, (2000, "4"): 20, (2001, "3"): 0, (2001, "4"): 40}


@pytest.mark.parametrize(
    "text",
    [
        "year,age,count\n2000,1.2,10\n2000,2.3,20\n",
        "year;age;count\n2000;1,2;10\n2000;2,3;20\n",
        "year,fw_age,ocean_age,count\n2000,1,2,10\n2000,2,3,20\n",
        "year,age,freshwater age,sea age,count\n2000,4,1,2,10\n2000,6,2,3,20\n",
        "year,1.2,Age 2.3\n2000,10,20\n",
        "brood year,1.2,2.3\n1994,,20\n1996,10,\n",
    ],
)
def test_freshwater_and_ocean_ages(write, text):
    assert counts(write(text)) == {(2000, "1.2"): 10, (2000, "2.3"): 20}


@pytest.mark.parametrize(
    "text",
    [
        "year,small,large\n2000,10,20\n",
        "year,Grilse,Salmon\n2000,10,20\n",
        "year,1SW returns,MSW returns,1SW % female,Smolts 1+\n2000,10,20,45,9\n",
        "Smolt year,1SW,MSW\n1998,,20\n1999,10,\n",
        "year,sea age,n\n2000,1,10\n2000,msw,20\n",
    ],
)
def test_sea_ages(write, text):
    assert counts(write(text)) == {(2000, "1SW"): 10, (2000, "MSW"): 20}


def test_siblings():
    ages = ["1.2", "1.3", "2.2", "2.3", "1SW", "MSW", "3", "5"]
    assert [younger_sibling(age, ages) for age in ages] == [None, "1.2", None, "2.2", None, "1SW", None, None]


def test_msw_is_not_counted_twice(write):
    assert set(counts(write("year,1SW,2SW,3SW,MSW\n2000,9,5,1,6\n"))) == {(2000, "1SW"), (2000, "2SW"), (2000, "3SW")}
    with pytest.raises(InputError, match="MSW includes 2SW"):
        counts(write("year,1SW,2SW,MSW\n2000,9,5,16\n"))


def test_two_sets_of_counts_need_a_choice(write):
    path = write("Année,1HM (retour),PHM (retour),1HM (échappement),PHM (échappement)\n2000,10,20,8,15\n")
    with pytest.raises(InputError, match=r"more than one set of counts by age \(retour, echappement\)"):
        counts(path)
    for columns in ({"1SW": "1HM (échappement)", "MSW": "PHM (échappement)"}, {"count": "echappement"}):
        assert counts(path, columns=columns) == {(2000, "1SW"): 8, (2000, "MSW"): 15}


def test_all_bad_cells_are_reported_at_once(write):
    path = write(
        "year,brood_year,age,count\n2000,1997,3,-5\n2001,1998,3,ten\n2001,1998,3,7\n2002,1998,3,1\n2003,2000,x,1\n"
    )
    with pytest.raises(InputError) as error:
        counts(path)
    lines = str(error.value).partition("\n\n")[0].splitlines()
    assert lines[0] == "table.csv has 5 problems:"
    wanted = ["row 2, column 'count': '-5' is negative", "row 3, column 'count': 'ten' is not a number"]
    wanted += ["row 4, column 'year': 2001 is a duplicate: row 3", "row 5, column 'brood_year'", "row 6, column 'age'"]
    assert all(text in line for text, line in zip(wanted, lines[1:], strict=True))


def test_a_long_list_of_problems_is_cut(write):
    with pytest.raises(InputError, match="and 30 more"):
        counts(write("year,1SW\n" + "".join(f"{1950 + n},-1\n" for n in range(50))))


def test_the_note_says_what_was_recognised_and_left_out(write):
    table = read_yearly_table(write("river,year,1SW,flow\nDee,2000,1,3\ndee ,2002,2,3\nDon,2000,3,3\nTotal,,6,\n"))
    assert read_returns(table)["stock"].tolist() == ["Dee", "Dee", "Don"]
    notes = " ".join(table.notes)
    assert all(text in notes for text in ("wide by return year", "2000-2002 (none for 2001)", "'flow'", "5 ('Total')"))


@pytest.mark.parametrize(
    "text",
    [
        "River,Year,1SW,MSW\nMoy,2000,10,20\nTotal,2000,10,20\n",
        "Type,Year,1SW,MSW,Comment\nMinimum,2000,10,20,minimum count\n",
        "year,Total 1SW,MSW (total),Total\n2000,10,20,30\n",
        "Année,Castillons,Saumons de printemps\n2000,10,20\n",
        "year,1SW,MSW,Grand Falls flow,R/S\n2000,10,20,3,4\n",
        'year,1SW,MSW,Notes\n2000,10,20,"high water,\nlate run"\n',
        "year,age,count\n2000,SW1,10\n2000,MSW,20\n2000,All,30\n",
        pd.DataFrame({"1SW": [10], "MSW": [20], "other": [np.ones(2)]}, index=[2000]),
        pd.DataFrame({"year": [2000], "1SW": [10], "MSW": [20]}).set_index("year", drop=False),
    ],
)
def test_labels_and_columns_that_only_look_special(write, text):
    assert counts(write(text) if isinstance(text, str) else text) == {(2000, "1SW"): 10, (2000, "MSW"): 20}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,Age3,Age4,Age3+\n2000,1,2,9\n", "3\\+ includes 3"),
        ("year,1.2,1.3,Age4\n2000,1,2,1\n", "mixes kinds of age"),
        ("Brood year,Ocean age 1,Ocean age 2\n2000,1,2\n", "does not follow"),
        ("Brood year,Age 1-2,Age 2-3\n2000,1,2\n", "no counts by age"),
        ("year,age12,age13\n2000,1,2\n", "no counts by age"),
        ("year,Age3,Age4\n2000,0.4,0.6\n2001,0.3,0.7\n2002,0.5,0.5\n", "look like shares"),
        ("year,1SW,MSW\n2000,1,2\nyear,MSW,1SW\n2001,2,1\n", "row 3"),
        ("year,1SW,Note\n2000,1,\n2001*,2,minimum count\n", "'2001\\*' is not a year"),
        ('year,1SW,Note\n2000,1,"\n2001,2,x\n2002,3,"\n', "stray quotation mark"),
        ("year,1SW\n98,1\n99,2\n01,3\n", "four digits"),
        ("year\t1SW\tMSW\n2000\t1.410\t95\n2001\t2.380\t60\n", "--decimal"),
        ("year;1SW;date\n2000;2.750;12.10\n", "--decimal"),
        (",Returns,,Spawners,\nYear,1SW,MSW,1SW,MSW\n2000,4,3,2,1\n", "more than one set"),
    ],
)
def test_what_could_be_misread_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        counts(write(text))


def test_large_salmon_split_only_in_later_years_are_joined(write):
    found = counts(write("year,1SW,MSW,2SW,3SW\n2000,9,6,,\n2001,8,,4,1\n"))
    assert found == {(2000, "1SW"): 9, (2000, "MSW"): 6, (2001, "1SW"): 8, (2001, "MSW"): 5}


def test_forecastr_without_ages(write):
    text = FORECASTR.splitlines()[0] + "\nTest,Chinook,Terminal Run,2002,2000,-99,Total,1,10\n,,,,2001,NA,Total,1,20\n"
    assert counts(write(text)) == {(2000, "total"): 10, (2001, "total"): 20}


@pytest.mark.parametrize("seasons", [("1999-00", "2000-01", "2001-02"), ("1999/2000", "2000/2001", "2001/2002")])
def test_a_season_goes_by_its_first_year(seasons):
    table = read_yearly_table(pd.DataFrame({"Run year": seasons, "1-salt": [410, 380, 520]}))
    assert read_returns(table)["year"].tolist() == [1999, 2000, 2001]
    assert "goes by its first year" in table.notes[0]
