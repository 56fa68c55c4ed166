"""Survival and births as two matrices, and what one matrix leaves open."""

import numpy as np
import pytest

from salmon_bayes import InputError, lifecycle
from tests.reading.rivers import save

STAGES = ["small", "medium", "large"]
SURVIVAL = np.array([[0.4, 0.1, 0], [0.3, 0.5, 0.2], [0, 0.2, 0.7]])
BIRTHS = np.array([[0, 0.3, 1.6], [0, 0, 0], [0, 0, 0]])
WITHHELD = ("net_reproductive_rate", "generation_time")


def labelled(values, corner="", order=(0, 1, 2)):
    return [[corner, *(STAGES[i] for i in order)], *([STAGES[i], *values[i, list(order)].tolist()] for i in order)]


def assert_right(result):
    """Against the sum of a newborn's expected births year by year, and Bienvenu and Legendre's lambda v.w / v F w."""
    offspring = sum(BIRTHS @ np.linalg.matrix_power(SURVIVAL, years) for years in range(500))[0, 0]
    growth, right = np.linalg.eig(SURVIVAL + BIRTHS)
    at = growth.real.argmax()
    w, v = right[:, at].real, np.linalg.inv(right)[at].real
    assert result.row("lambda")["q50"] == pytest.approx(growth[at].real)
    assert result.row("net_reproductive_rate")["q50"] == pytest.approx(offspring)
    assert result.row("generation_time")["q50"] == pytest.approx(growth[at].real * (v @ w) / (v @ BIRTHS @ w))


@pytest.mark.parametrize("first", [SURVIVAL, SURVIVAL + BIRTHS])
def test_two_files(tmp_path, cli, first):
    assert_right(lifecycle.fit(first, births=BIRTHS))
    main, births = save(tmp_path, labelled(first), "xlsx"), save(tmp_path, labelled(BIRTHS, order=(2, 0, 1)))
    assert_right(lifecycle.fit(main, births=births))
    assert "Generation time, in years" in cli("lifecycle", main, "--births", births).out


@pytest.mark.parametrize(
    ("grid", "kind"),
    [
        ({"matA": labelled(SURVIVAL + BIRTHS), "matU": labelled(SURVIVAL), "matF": labelled(BIRTHS)}, "xlsx"),
        ({"Survival": labelled(SURVIVAL), "Births": labelled(BIRTHS / 2), "matC": labelled(BIRTHS / 2)}, "xlsx"),
        ([["matU"], *labelled(SURVIVAL), [], ["matF"], *labelled(BIRTHS)], "csv"),
        ([*labelled(BIRTHS, "F"), *labelled(SURVIVAL, "U")], "csv"),
        ([["U1", "U2", "U3", "F1", "F2", "F3"], *np.hstack([SURVIVAL, BIRTHS]).tolist()], "csv"),
    ],
)
def test_both_in_one_file(tmp_path, grid, kind):
    assert_right(lifecycle.fit(save(tmp_path, grid, kind)))


@pytest.mark.parametrize(
    "matrix",
    [
        SURVIVAL + BIRTHS,
        [[0.3, 1.2, 2], [0.4, 0, 0], [0, 0.5, 0.6]],
        [[0.5, 0, 0.2], [0.3, 0.6, 0], [0, 0.3, 0.7]],
        [[0, 0, 3], [0.3, 0.4, 0.1], [0, 0.3, 0.7]],
        [[0.8, 0.5, 3], [0.3, 0.4, 0], [0, 0.3, 0.7]],
    ],
)
def test_what_depends_on_a_guess_is_withheld(matrix):
    result = lifecycle.fit(np.array(matrix))
    assert result.row("lambda")["q50"] == pytest.approx(abs(np.linalg.eigvals(matrix)).max())
    assert not any(result.rows(name) or name in result.posterior for name in WITHHELD)
    assert "withheld" in " ".join(result.notes)
    assert "withheld" in str(result)


@pytest.mark.parametrize(
    "matrix",
    [
        [[0, 0.4, 2], [0.5, 0, 0], [0, 0.3, 0.2]],
        [[0.5, 0, 4], [0.3, 0.6, 0], [0, 0.2, 0.8]],
        [[0, 0.01, 0.2], [0.9, 0.8, 0], [0, 0.1, 0.7]],
    ],
)
def test_births_that_are_clear(matrix):
    assert all(lifecycle.fit(np.array(matrix)).rows(name) for name in WITHHELD)


def test_matrices_that_do_not_go_together(tmp_path):
    with pytest.raises(InputError, match="different stages"):
        lifecycle.fit(SURVIVAL, births=BIRTHS[:2, :2])
    with pytest.raises(InputError, match="survival comes first"):
        lifecycle.fit(BIRTHS, births=SURVIVAL)
    with pytest.raises(InputError, match="not both"):
        lifecycle.fit(SURVIVAL, births=BIRTHS, births_into=["1"])
