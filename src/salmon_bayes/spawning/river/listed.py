"""The rivers that `advise` is given: one for each TOML file, or one for each row of its table of `rivers`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from salmon_bayes.errors import InputError
from salmon_bayes.reading.keyed import KeyedRow, read_keyed_rows
from salmon_bayes.reading.toml import DataFile, Spec, SpecSource, opened, validated
from salmon_bayes.spawning.river.files import Abundance, InSeason, Returns, Spawners
from salmon_bayes.spawning.river.spec import River, read_river

TABLES_WITH_STOCKS: dict[str, type[Spec]] = {
    "abundance": Abundance,
    "returns": Returns,
    "spawners": Spawners,
    "inseason": InSeason,
}


class _Table(Spec):
    rivers: DataFile


@dataclass
class Listed:
    """`names` has all rivers in their order. Those from a table's `rows` may have a problem, and stop no other."""

    names: list[str] = field(default_factory=list)
    rivers: list[River] = field(default_factory=list)
    rows: set[str] = field(default_factory=set)
    problems: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def list_rivers(given: SpecSource | Sequence[SpecSource]) -> Listed:
    listed = Listed()
    for source in [given] if isinstance(given, str | os.PathLike | Mapping) else given:
        content, name, folder = opened(source)
        if "rivers" in content:
            _add_rows(listed, content, name, folder)
        else:
            listed.rivers.append(read_river(source))
            listed.names.append(listed.rivers[-1].name)
    return listed


def _add_rows(listed: Listed, content: Mapping[str, Any], name: str, folder: Path) -> None:
    file = validated(_Table, {"rivers": content["rivers"]}, name, folder).rivers
    shared = {key: value for key, value in content.items() if key not in ("rivers", "name")}
    table = read_keyed_rows(file.file, file.reading(), list(River.model_fields))
    listed.notes += table.notes
    for row in table.rows:
        listed.names.append(row.stock)
        listed.rows.add(row.stock)
        if row.problem:
            listed.problems[row.stock] = f"{row.place}: {row.problem}"
            continue
        try:
            keys = _with_values(_for_stock(shared, row), row.values)
            listed.rivers.append(validated(River, keys | {"name": row.stock}, row.place, folder))
        except InputError as error:
            listed.problems[row.stock] = " ".join(str(error).split())


def _for_stock(shared: Mapping[str, Any], row: KeyedRow) -> dict[str, Any]:
    """A file or a fit that all rivers share has a stock of each river's name."""
    keys, stock = dict(shared), row.stock
    for name, kind in TABLES_WITH_STOCKS.items():
        if name in keys and isinstance(table := kind.expand(keys[name]), Mapping):
            has_own_file = (name, "file") in row.values or (name, "fit") in row.values
            finds_its_stock = has_own_file and kind in (Abundance, Spawners)
            keys[name] = table if finds_its_stock else {**table, "stock": stock}
    if isinstance(requirement := keys.get("requirement"), Mapping) and "fit" in requirement:
        keys["requirement"] = {**requirement, "stock": stock}
    return keys


def _with_values(keys: Mapping[str, Any], values: Mapping[tuple[str, ...], Any]) -> dict[str, Any]:
    """A copy with each value at its path. A quantity's parts take the place of a plain number."""
    changed = dict(keys)
    for first in dict.fromkeys(path[0] for path in values):
        if (first,) in values:
            changed[first] = values[first,]
        else:
            inner = keys[first] if isinstance(keys.get(first), Mapping) else {}
            changed[first] = _with_values(inner, {path[1:]: own for path, own in values.items() if path[0] == first})
    return changed
