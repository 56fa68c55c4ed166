"""The layouts of returns, and their ages."""

import pytest

from salmon_bayes import InputError
from salmon_bayes.reading.ages import younger_sibling
from salmon_bayes.reading.returns import read_returns
from salmon_bayes.reading.source import read_table
from tests.test_reading_files import counts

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
    with pytest.raises(InputError, match=r'ambiguous.*--column "1SW=1HM \(retour\)"'):
        counts(path)
    for columns in ({"1SW": "1HM (échappement)", "MSW": "PHM (échappement)"}, {"count": "echappement"}):
        assert counts(path, columns=columns) == {(2000, "1SW"): 8, (2000, "MSW"): 15}


def test_all_bad_cells_are_reported_at_once(write):
    path = write(
        "year,brood_year,age,count\n2000,1997,3,-5\n2001,1998,3,ten\n2001,1998,3,7\n2002,1998,3,1\n2003,2000,x,1\n"
    )
    with pytest.raises(InputError) as error:
        counts(path)
    lines = str(error.value).splitlines()
    assert lines[0] == "table.csv has 5 problems:"
    wanted = ["row 2, column 'count': '-5' is negative", "row 3, column 'count': 'ten' is not a number"]
    wanted += ["row 4, column 'year': 2001 is a duplicate: row 3", "row 5, column 'brood_year'", "row 6, column 'age'"]
    assert all(text in line for text, line in zip(wanted, lines[1:], strict=True))


def test_a_long_list_of_problems_is_cut(write):
    with pytest.raises(InputError, match="and 30 more"):
        counts(write("year,1SW\n" + "".join(f"{1950 + n},-1\n" for n in range(50))))


def test_the_note_says_what_was_recognised_and_left_out(write):
    table = read_table(write("river,year,1SW,flow\nDee,2000,1,3\ndee ,2002,2,3\nDon,2000,3,3\nTotal,,6,\n"))
    assert read_returns(table)["stock"].tolist() == ["Dee", "Dee", "Don"]
    notes = " ".join(table.notes)
    assert all(text in notes for text in ("wide by return year", "2000-2002 (none for 2001)", "'flow'", "5 ('Total')"))
