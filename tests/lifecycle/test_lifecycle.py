from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import InputError, fecundity, lifecycle
from salmon_bayes.inference.draws import flat
from salmon_bayes.lifecycle.classical import analyse
from salmon_bayes.lifecycle.graph import Edge, Graph
from salmon_bayes.lifecycle.products import parse_product
from salmon_bayes.studies import bundled
from salmon_bayes.studies.matamek.cycles import critical_output
from tests import simulated

STEP = 1e-6
shares = st.floats(0.05, 0.45)


@st.composite
def graphs(draw):
    """A chain of stages that all breed into the first, with loops and edges of several years."""
    count, years = draw(st.integers(2, 5)), st.integers(1, 4)
    edges = [Edge(n, n + 1, parse_product(f"s{n} * (1 - m)"), draw(years)) for n in range(count - 1)]
    edges += [Edge(n, n, parse_product("m^2"), draw(years)) for n in range(1, count) if draw(st.booleans())]
    edges += [Edge(n, 0, parse_product(f"{draw(st.integers(1, 90))} * f"), draw(years), True) for n in range(1, count)]
    rates = {name: np.array([draw(shares)]) for name in dict.fromkeys(n for edge in edges for n in edge.rate.names)}
    return Graph(list(map(str, range(count))), edges, rates)


def slope(vary):
    return (analyse(vary(STEP)).growth_rate - analyse(vary(-STEP)).growth_rate) / (2 * STEP)


@given(graphs())
def test_sensitivities_agree_with_finite_differences(graph):
    found = analyse(graph)
    for name, value in graph.rates.items():
        numerical = slope(lambda step, name=name, value=value: replace(graph, rates=graph.rates | {name: value + step}))
        assert_allclose(found.rate_sensitivity[name], numerical, rtol=1e-4, atol=1e-7)
    years = {(edge.source, edge.target): edge.years for edge in graph.edges}
    for pair in [*years, (0, 0)]:  # the last is a transition that is now zero
        edges = [*graph.edges, Edge(*pair, parse_product("extra"), years.get(pair, 1))]
        numerical = slope(
            lambda step, edges=edges: Graph(graph.stages, edges, graph.rates | {"extra": np.array([step])})
        )
        assert_allclose(found.sensitivity[:, *pair], numerical, rtol=1e-4, atol=1e-7)


@given(graphs())
def test_elasticities_sum_to_one(graph):
    found = analyse(graph)
    assert_allclose(found.elasticity.sum() + found.elasticity_of_waiting, 1)


@given(graphs())
def test_long_edges_agree_with_the_one_year_matrix_and_the_path_formulas(graph):
    found, values = analyse(graph), graph.values()[:, 0]
    growth, matrix, free = found.growth_rate[0], np.zeros((graph.expanded_size,) * 2), len(graph.stages)
    for edge, value in zip(graph.edges, values, strict=True):  # with the rate on the last year, not the first
        at = edge.source
        for _ in range(edge.years - 1):
            matrix[free, at], at, free = 1, free, free + 1
        matrix[edge.target, at] += value
    assert growth == pytest.approx(abs(np.linalg.eigvals(matrix)).max())

    # Equations (3) and (4): sums over paths of rate x lambda^-years, with loops absorbed.
    passes = np.zeros((len(graph.stages),) * 2)
    for edge, value in zip(graph.edges, values, strict=True):
        passes[edge.source, edge.target] = value * growth**-edge.years
    w, v = [1.0], [0.0]
    for n in range(1, len(passes)):
        w.append(w[-1] * passes[n - 1, n] / (1 - passes[n, n]))
    for n in range(len(passes) - 1, 0, -1):
        v.append((passes[n, 0] + passes[n, n + 1 :].sum() * v[-1]) / (1 - passes[n, n]))
    assert_allclose(found.stable_structure[0] / found.stable_structure[0, 0], w, rtol=1e-6)
    assert_allclose(found.reproductive_value[0, 1:] / found.reproductive_value[0, 0], v[:0:-1], rtol=1e-6)


def test_the_selection_gradient_has_the_sign_of_inequality_5():
    posterior = lifecycle.fit(bundled.analysis("matamek")).posterior
    rates = dict(zip(posterior["rate"].values, flat(posterior["vital_rate"]).T, strict=True))
    critical = critical_output(
        rates["sea_survival"], rates["parr_survival"], rates["precocious_survival"], flat(posterior["lambda"])
    )
    favoured = flat(posterior["rate_sensitivity"].sel(rate="precocity")) > 0
    assert (favoured == (rates["relative_output"] > critical)).all()
    assert 0 < favoured.mean() < 1


def cycle(rate="s", **rates):
    edges = [{"from": "young", "to": "adult", "rate": rate, "years": 2}, {"from": "adult", "to": "young", "rate": 4}]
    return {"stages": ["young", "adult"], "rates": rates or {"s": 0.5}, "edges": edges}


def test_counts_give_the_chance_of_decline():
    result = lifecycle.fit(cycle(s={"successes": 12, "trials": 40}))
    assert result.tables["decline"][0]["probability"] == pytest.approx(stats.beta.cdf(0.25, 12.5, 28.5), abs=0.001)
    assert result.row("net_reproductive_rate")["q50"] == pytest.approx(4 * stats.beta.median(12.5, 28.5), rel=1e-3)
    assert result.row("generation_time")["q50"] == pytest.approx(3)


def test_rates_from_one_saved_posterior_keep_their_draws_together(tmp_path):
    fit = fecundity.fit(simulated.fish(), at=70)
    saved = {"fit": str(fit.save(tmp_path / "fit.nc")), "select": {"length": 70}}
    rates = {"a": saved | {"variable": "mean_eggs"}, "b": saved | {"variable": "median_eggs"}}
    draws = flat(lifecycle.fit(cycle("1e-9 * a * b", **rates)).posterior["vital_rate"])
    assert np.median(draws[:, 0]) == pytest.approx(fit.row("mean_eggs")["q50"], rel=0.002)
    assert np.corrcoef(draws.T)[0, 1] > 0.95


@pytest.mark.parametrize(
    "text",
    [
        "0,0,6\n0.5,0,0\n0,0.333333333333,0\n",
        "a,b,c\n0,0,6\n0.5,0,0\n0,0.333333333333,0\n",
        "My matrix\n;a;b;c\nb;0,5;0;0\na;0;0;6\nc;0;0,333333333333;0\n",
        ",1,2,3\n1,0,0,6\n2,0.5,0,0\n3,0,0.333333333333,0\n",
    ],
)
def test_a_periodic_matrix(write, text):
    result = lifecycle.fit(write(text))
    assert result.row("lambda")["q50"] == pytest.approx(1)
    assert_allclose([row["q50"] for row in result.rows("stable_structure")], [0.6, 0.3, 0.1])
    assert_allclose(flat(result.posterior["elasticity"])[0], np.roll(np.eye(3), 1, axis=1) / 3, atol=1e-9)
    assert "periodic" in result.notes[-1]


def test_a_reducible_matrix():
    result = lifecycle.fit(np.array([[0, 2, 0], [0.5, 0.3, 0], [0, 0.4, 0.9]]))
    assert result.row("lambda")["q50"] == pytest.approx(0.15 + np.sqrt(0.15**2 + 1))
    assert result.row("reproductive_value", stage="3")["q50"] == pytest.approx(0, abs=1e-12)
    assert result.row("net_reproductive_rate")["q50"] == pytest.approx(1 / 0.7)


def test_two_equal_populations_have_a_growth_rate_but_no_sensitivities():
    result = lifecycle.fit(pd.DataFrame(np.kron(np.eye(2), [[0, 4], [0.5, 0.2]])))
    assert result.row("lambda")["q50"] == pytest.approx(0.1 + np.sqrt(2.01))
    assert not result.rows("sensitivity")
    assert "undefined" in result.notes[-1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.array([[0.5, 0], [0.3, 0.9]]), "no reproduction"),
        (np.array([[0, 5], [0, 0.9]]), "no reproduction"),
        (np.array([[0, 0, 5], [0.5, 0.6, 0], [0, 0.7, 0]]), "Survival out of stage '2' is 1.3"),
        (np.array([[0, 5], [1.5, 0]]), "Survival out of stage '1' is 1.5"),
        (np.array([[0, 5], [-0.1, 0]]), "negative"),
        (np.array([["a", "b"]]), "no numbers"),
        (np.ones((2, 4)), "not a square"),
        (cycle(s={"low": 0.5, "high": 1.2}), "reaches 1.2"),
        (cycle("1 - s - s", s=0.6), "can be negative"),
        (cycle("t"), "Unknown rate 't'. Valid: s"),
        (cycle("__import__('os')"), "Cannot read the rate"),
        (cycle("s + s"), "Cannot read the rate"),
    ],
)
def test_bad_life_cycles(data, message):
    with pytest.raises(InputError, match=message):
        lifecycle.fit(data)


def test_rates_from_separate_fits_are_independent(tmp_path):
    paths = {name: fecundity.fit(simulated.fish(seed)).save(tmp_path / f"{name}.nc") for seed, name in enumerate("ab")}
    rates = {name: {"fit": str(path), "variable": "mean_eggs"} for name, path in paths.items()}
    assert abs(np.corrcoef(flat(lifecycle.fit(cycle("1e-9 * a * b", **rates)).posterior["vital_rate"]).T)[0, 1]) < 0.06


def test_the_first_age_of_a_leslie_matrix_breeds():
    result = lifecycle.fit(np.array([[0.5, 2, 1], [0.4, 0, 0], [0, 0.3, 0]]))
    assert result.row("net_reproductive_rate")["q50"] == pytest.approx(0.5 + 0.4 * 2 + 0.4 * 0.3 * 1)
