"""A file and the user's options -> which model is fitted to which stocks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.inference.draws import check_whole
from salmon_bayes.inference.priors import Prior, resolve
from salmon_bayes.reading.cells.source import Reading, Source, is_toml
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.recruitment import units
from salmon_bayes.recruitment.input.data import Stock, Stocks, pick, read_stocks
from salmon_bayes.recruitment.input.rivers import Rivers, read_rivers
from salmon_bayes.recruitment.input.runs import Counts
from salmon_bayes.recruitment.model import priors
from salmon_bayes.recruitment.model.curves import (
    AUTOCORRELATED,
    BEVERTON_HOLT,
    CONSTANT,
    CURVES,
    PRODUCTIVITIES,
    RICKER,
)
from salmon_bayes.recruitment.model.pooling import FEWEST_RIVERS, Group
from salmon_bayes.recruitment.model.reference_points import Basis
from salmon_bayes.recruitment.model.series import Form

FEWEST_BROODS, FEWEST_POOLED_BROODS = 5, 2
LARGEST_CV = 5


@dataclass(frozen=True)
class Options:
    """The arguments of `fit` that choose the model."""

    curve: str | None = None
    productivity: str | None = None
    mean_correction: bool = False
    pool: bool = False
    rivers: Source | None = None
    covariates: Sequence[str] = ()
    stock: str | None = None
    plain: bool = False
    per_recruit: float | None = None
    return_age: int | None = None
    smolt_age: int | None = None
    priors: Mapping[str, float] | None = None
    capacity: float | None = None
    capacity_cv: float | None = None

    def __post_init__(self) -> None:
        for name, value, valid in (("curve", self.curve, CURVES), ("productivity", self.productivity, PRODUCTIVITIES)):
            if value is not None and value not in valid:
                raise unknown(name, value, valid)
        for name, age in (("return age", self.return_age), ("smolt age", self.smolt_age)):
            if age is not None:
                check_whole(name, age, 1, 9)
        amounts = {"per-recruit": self.per_recruit, "capacity": self.capacity, "capacity-cv": self.capacity_cv}
        for name, amount in amounts.items():
            if amount is not None and not (isinstance(amount, Real) and 0 < amount < math.inf):
                raise InputError(f"--{name} must be a number above 0, not {amount}.")
        if self.capacity_cv is not None and (self.capacity is None or self.capacity_cv > LARGEST_CV):
            raise InputError("--capacity-cv is the doubt about --capacity, as a CV: write 40% as 0.4.")
        if self.capacity and self.pools:
            raise InputError("--capacity is one river's. Give pooled rivers their areas, with --rivers.")
        if self.covariates and self.rivers is None:
            raise InputError("A covariate is a column of the rivers' file. Give that file with --rivers.")

    @property
    def pools(self) -> bool:
        return self.pool or self.rivers is not None


@dataclass(frozen=True)
class Plan:
    """`forms` has each curve's model, for comparing them. `shown` names the stocks to report, in order.

    `level` has draws of a factor by which all the counts may be off together.
    """

    data: Stocks
    basis: Basis
    forms: Mapping[str, Form]
    separate: Sequence[Stock]
    counted: Mapping[str, Counts]
    groups: Sequence[Group]
    shown: Sequence[str]
    notes: list[str]
    level: np.ndarray | None = None

    @property
    def form(self) -> Form:
        return self.forms[self.basis.curve]

    def priors_used(self) -> list[Prior]:
        timing = {CONSTANT: (), AUTOCORRELATED: priors.AUTOCORRELATION}.get(self.form.productivity, priors.DRIFT)
        pooling, counting = priors.POOLING if self.groups else (), priors.COUNTING if self.counted else ()
        curve = priors.SHARED if self.form.capacity else priors.of_curve(self.basis.curve)
        return [*curve, *timing, *pooling, *counting]


def plan_of(source: Source, reading: Reading, options: Options) -> Plan:
    if is_toml(source) and not descriptions_in(source):
        raise InputError("A river's TOML file goes to spawning.fit_recruitment. This takes a table.")
    area = {role: header for role, header in (reading.columns or {}).items() if role == "area"}
    own_columns = {role: header for role, header in (reading.columns or {}).items() if role != "area"}
    table = read_yearly_table(source, replace(reading, columns=own_columns))
    data = read_stocks(table, None if options.pools else options.stock, options.return_age, options.smolt_age)
    return plan_for(data, options, Reading(area, None, reading.decimal))


def plan_for(data: Stocks, options: Options, rivers_reading: Reading) -> Plan:
    notes, pool = list(data.notes), options.pools
    productivity = options.productivity or (AUTOCORRELATED if data.dated else CONSTANT)
    if productivity != CONSTANT and not data.dated:
        raise InputError(f"{data.source} has no years, so productivity cannot be {productivity}. Add a column `year`.")
    curve = options.curve or (BEVERTON_HOLT if data.recruit_word == "smolts" else RICKER)
    values = {name: resolve(priors.every(name), options.priors) for name in CURVES}
    stocks, counted = _long_enough(data, values[curve], pool, options.plain, notes)
    log_unit, per_recruit = units.of_recruits(data, stocks, options.per_recruit, notes)
    capacity = units.of_capacity(data, stocks, options.capacity, options.capacity_cv, notes)
    forms = {name: Form(name, productivity, values[name], log_unit, capacity) for name in CURVES}

    shown, groups = [stock.name for stock in stocks], []
    if pool:
        rivers = Rivers.of_stocks(stocks)
        if options.rivers is not None:
            rivers = read_rivers(options.rivers, options.covariates, data.stocks, rivers_reading)
        notes += rivers.notes
        groups = _groups(stocks, rivers, notes)
        shown += [name for group in groups for name in group.new]
        shown = shown if options.stock is None else [pick(options.stock, shown)]
    pooled = {stock.name for group in groups for stock in group.stocks}
    separate = [stock for stock in stocks if stock.name in shown and stock.name not in pooled]
    groups = [group for group in groups if {*group.new, *(stock.name for stock in group.stocks)} & set(shown)]
    basis = Basis(curve, bool(options.mean_correction), per_recruit)
    return Plan(data, basis, forms, separate, counted, groups, shown, notes)


def _long_enough(
    data: Stocks, values: Mapping[str, float], pool: bool, plain: bool, notes: list[str]
) -> tuple[list[Stock], dict[str, Counts]]:
    """The stocks with enough broods, and the counts of those that get the state-space model."""
    with_errors = [stock.name for stock in data.stocks if stock.run_table and stock.run_table.has_errors]
    if with_errors and (pool or plain):
        notes.append(f"{'Pooling' if pool else 'A plain fit'} takes the counts and ages as exact, and uses no CVs.")
    stocks, counted, fewest = [], {}, FEWEST_POOLED_BROODS if pool else FEWEST_BROODS
    for stock in data.stocks:
        label, own_notes, broods = stock.name if data.stocks[1:] else data.source, stock.notes, len(stock.broods)
        if stock.run_table and stock.name in with_errors and not (pool or plain):
            own_notes = []
            try:
                counts = stock.run_table.counts(values, own_notes)
            except InputError as error:
                raise InputError(f"{label}: {error}") from None
            if (broods := max(len(counts.values) - counts.lags[0], 0)) >= fewest:
                counted[stock.name] = counts
        notes += [f"{label}: {note}" for note in own_notes]
        if broods >= fewest:
            stocks.append(stock)
        elif data.stocks[1:]:
            notes.append(f"{label}: its {broods} usable broods are too few to fit; {fewest} are needed.")
        else:
            reasons = "".join(f" Note: {note}" for note in own_notes)
            raise InputError(
                f"{label} has {broods} broods that can be fitted, and at least {fewest} are needed.{reasons}"
            )
    if not stocks:
        raise InputError(f"No stock of {data.source} has the {fewest} complete broods that a fit needs.")
    return stocks, counted


def _groups(stocks: Sequence[Stock], rivers: Rivers, notes: list[str]) -> list[Group]:
    """Rivers are pooled within a species."""
    groups, kinds = [], list(dict.fromkeys(stock.species for stock in stocks))
    new = rivers.species.drop([stock.name for stock in stocks])
    for species in kinds:
        own = [stock for stock in stocks if stock.species == species]
        if len(own) >= FEWEST_RIVERS:
            groups.append(Group(species, own, list(new.index[new == species]), rivers))
        else:
            notes.append(f"{listing(stock.name for stock in own)}: fitted alone, as too few stocks are {species}.")
    if not groups:
        raise InputError(f"Pooling needs at least {FEWEST_RIVERS} stocks of one species, each with a series.")
    if alone := set(new.index) - {name for group in groups for name in group.new}:
        notes.append(f"Left out {listing(sorted(alone))}: too few rivers of that species have a series.")
    if kinds[1:]:
        notes.append(f"Each species is pooled apart: {listing(group.species for group in groups)}.")
    for group in groups:
        low, high, values = group.known.min(), group.known.max(), rivers.covariates.loc[list(group.new)]
        for name in values:
            if len(outside := values.index[~values[name].between(low[name], high[name])]):
                notes.append(
                    f"The {name} of {listing(outside, 8)} is outside that of the rivers with a series "
                    f"({low[name]:g} to {high[name]:g}), so the line is carried beyond its data."
                )
    return groups
