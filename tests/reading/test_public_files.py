"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pytest

from salmon_bayes import InputError, forecast

NOT_RETURNS = ("covariates.csv", "Table9_Scorff.csv")


def test_every_returns_file_works_unedited(outside):
    paths = [path for path in (outside / "returns").iterdir() if path.name not in NOT_RETURNS]
    assert len(paths) >= 13
    for path in paths:
        options = {"columns": {"count": "retour"}} if path.name.startswith("Bilan") else {}
        assert len(forecast.fit(path, **options).estimates) >= 3
    for name in ("Bilan_Scorff_2024.csv", *NOT_RETURNS):
        with pytest.raises(InputError, match="--column"):
            forecast.fit(outside / "returns" / name)
