"""Descriptions -> the records of their files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from salmon_bayes.reading.apply import apply
from salmon_bayes.reading.arrange import arrange
from salmon_bayes.reading.cells.source import Reading, Sheet, read_sheets
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.cells.workbook import several_sheets
from salmon_bayes.reading.description import Description
from salmon_bayes.reading.records import Records, joined


def arranged(descriptions: Sequence[Description], sheets: Sequence[Sheet] = ()) -> list[tuple[Table, Description]]:
    """A table for each sheet of each description. `sheets` are those of the file, if it has been read already."""
    found = []
    known: Mapping[str, Sheet] = {sheet.name: sheet for sheet in sheets}
    for description in descriptions:
        for name in description.sheet or [""]:
            own = [known[name]] if name in known else read_sheets(description.file, Reading(sheet=name or None))
            if own[1:]:
                raise several_sheets(own[0].source, [sheet.name for sheet in own])
            table = arrange(own[0], description)
            table.sheet = own[0].name if description.sheet[1:] or descriptions[1:] else ""
            found.append((table, replace(description, name=own[0].name) if description.sheet[1:] else description))
    return found


def read_records(descriptions: Sequence[Description], by_day: bool = False, sheets: Sequence[Sheet] = ()) -> Records:
    """With `by_day`, the records have a `month` and a `day`."""
    return joined([apply(table, description, by_day) for table, description in arranged(descriptions, sheets)])
