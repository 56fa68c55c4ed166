"""`inspect` tells what kind of table a file holds, and shows it as the analysis would read it."""

import pytest

import salmon_bayes
from salmon_bayes.errors import BadCell, Choice

RETURNS = "System,Year,grilse,adults,Total,flow,Escapement\nDee,2001,400,90,490,3.1,300\nDee,2002,380,120,500,2.2,310\n"


def test_returns(write, cli):
    found = cli("inspect", write(RETURNS), "--json").json
    assert found["table"][:2] == [
        {"stock": "Dee", "year": 2001, "age": "1SW", "count": 400},
        {"stock": "Dee", "year": 2001, "age": "MSW", "count": 90},
    ]
    assert [row["role"] for row in found["columns"]] == ["stock", "year", "age 1SW", "age MSW", "run", None, "spawners"]
    assert found["spawners"][1] == {"stock": "Dee", "year": 2002, "spawners": 310}
    text = cli("inspect", write(RETURNS)).out
    assert all(words in text for words in ("wide by return year", "left out", "2002  380  120  500", "'Total' exactly"))


@pytest.mark.parametrize(
    ("text", "kind", "first_row"),
    [
        ("year,spawners\n2001,5\n2002,6\n", "spawners", {"stock": "all", "year": 2001, "spawners": 5}),
        ("Smolt year,Smolts\n2001,5\n2002,6\n", "smolts", {"stock": "all", "year": 2001, "smolts": 5}),
        ("FL,eggs\n" + "".join(f"7{n},500{n}\n" for n in range(6)), "fecundity", {"length": 70, "eggs": 5000}),
        ("year,age,% female,sexed\n2001,MSW,0.8,50\n", "samples", {"age": "MSW", "female_share": 0.8}),
        ("year,stage,age,class,count\n2001,parr,1,female,9\n", "censuses", {"stage": "parr", "count": 9}),
        ("low,high,share\n20,30,60%\n30,40,40%\n", "growth", {"low": 20, "share": 60}),
        ("0,4\n0.3,0.2\n", "matrix", {"from": "2", "to": "1", "rate": 4, "reproduction": True}),
        (",a,b\na,0,4\nb,0.3,0.2\n", "matrix", {"from": "b", "to": "a"}),
        (
            "brood year,spawners,recruits\n" + "".join(f"200{n},1{n}0,3{n}0\n" for n in range(9)),
            "recruitment",
            {"year": 2000, "spawners": 100, "recruits": 300},
        ),
    ],
)
def test_each_kind_of_table(write, text, kind, first_row):
    result = salmon_bayes.inspect(write(text))
    assert result.tables["file"][0]["kind"] == kind
    assert first_row.items() <= result.tables["table"][0].items()
    assert f"Kind of table: {kind}" in str(result)


def test_a_kind_that_the_headers_do_not_tell(write):
    path = write("year,PDO\n2001,-0.5\n")
    assert salmon_bayes.inspect(path, kind="covariates").tables["table"] == [
        {"stock": "all", "year": 2001, "PDO": -0.5}
    ]


def test_errors_carry_their_cells_and_choices(write, cli):
    with pytest.raises(salmon_bayes.InputError) as error:
        salmon_bayes.inspect(write("year,1SW\n2000,ten\n2001,5\n2002,ten\n"))
    problem = "'ten' is not a number. Enter a number of 0 or more, or leave it blank."
    assert error.value.cells == (BadCell(2, "1SW", problem), BadCell(4, "1SW", problem))
    assert str(error.value).endswith("The same goes for row 4.")

    path = write("year;1SW\n2000;1,234\n2001;987\n")
    with pytest.raises(salmon_bayes.InputError) as error:
        salmon_bayes.inspect(path)
    assert error.value.choices == (Choice("--decimal", ("point", "comma")),)
    assert cli("inspect", path).status == 2
    assert cli("inspect", path, "--decimal", "point", "--json").json["table"][0]["count"] == 1234
