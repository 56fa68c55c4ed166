import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmon_bayes import InputError
from salmon_bayes.app.project.quantities import parse, written


@pytest.mark.parametrize(
    ("text", "share", "value"),
    [
        ("630,000", False, 630_000),
        ("630\u202f000", False, 630_000),
        ("0.63 million", False, 630_000),
        ("2,4", False, 2.4),
        ("0,450", True, 0.45),
        ("3500 +/- 200", False, {"mean": 3500, "sd": 200}),
        ("3500 ± 10%", False, {"mean": 3500, "sd": 350}),
        ("2 to 3 million", False, {"low": 2e6, "high": 3e6}),
        ("480 (240 to 720)", False, {"low": 240, "mode": 480, "high": 720}),
        ("4.5%", True, 0.045),
        ("45 +- 5%", True, {"mean": 0.45, "sd": 0.05}),
        ("45 of 100", True, {"successes": 45, "trials": 100}),
    ],
)
def test_numbers_are_read_as_biologists_write_them(text, share, value):
    assert parse(text, share) == value


@pytest.mark.parametrize(
    ("text", "share"),
    [
        *((text, False) for text in ("many", "-3", "1.2.3", "nan", "40%", "3 of 4", "1 ± 2 ± 3", "3500 ±")),
        *((text, False) for text in ("2 million ± 0.3", "500,000 to 2 million", "1,234,56")),
        *((text, True) for text in ("45", "120%", "0.45 ± 5%", "45% ± 5")),
    ],
)
def test_what_has_no_one_meaning_is_refused(text, share):
    with pytest.raises(InputError, match="Write a"):
        parse(text, share)


@given(st.floats(0.001, 1), st.floats(0.001, 1e9))
def test_a_value_from_toml_comes_back_exactly(share, amount):
    assert parse(written(share, share=True), share=True) == share
    triangle = {"low": share, "mode": amount, "high": 2e9}
    assert parse(written(triangle)) == triangle
    assert parse(written({"mean": amount, "sd": share})) == {"mean": amount, "sd": share}


def test_a_form_that_cannot_be_typed_is_not_written():
    assert written({"median": 3, "cv": 0.2}) == written("fish.csv") == written(True) == ""
