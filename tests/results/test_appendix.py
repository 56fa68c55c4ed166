from salmon_bayes import fecundity
from salmon_bayes.reporting.blocks import Grid
from salmon_bayes.results.appendix import MOST_ROWS, data_grid
from tests import simulated


def test_a_report_shows_the_data_that_were_used():
    fish = simulated.fish(n=12)
    blocks = fecundity.fit(fish, draws=10).section().details
    (grid,) = [block for block in blocks if isinstance(block, Grid) and "data that were used" in block.caption]
    assert grid.folded
    assert [round(float(row[grid.headers.index("eggs")])) for row in grid.rows] == fish["eggs"].round().tolist()


def test_a_huge_table_keeps_both_ends_and_says_so():
    grid = data_grid([{"year": year, "stock": "A", "count": None, "area": 1234567.5} for year in range(5000)])
    assert grid.headers == ["stock", "year", "area"]
    assert len(grid.rows) == MOST_ROWS + 1
    assert (grid.rows[0], grid.rows[-1]) == (["A", "0", "1234567.5"], ["A", "4999", "1234567.5"])
    assert "of 5,000 rows" in grid.caption
