"""The analysed rows as numbers alone, and the labels that the codes stand for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from urllib.parse import quote

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survdash.cohort import variables
from survdash.cohort.cohort import ALL_PATIENTS, Cohort
from survdash.render.csv_file import FORMULA_STARTS, csv_bytes

# The escape itself, what R's reader changes or may trip on, and the start of a formula.
# Where the list separator is a semicolon, a spreadsheet may begin a new cell after one.
_MISREAD = re.compile(rf'[%"\\\x00-\x1f\x7f]|(?:^|(?<=;))\s*[{re.escape("".join(FORMULA_STARTS))}]')


def escaped(label: str) -> str:
    """Percent-encoded where needed, since both languages can undo that exactly."""
    # R's strings cannot hold a NUL.
    text = label.replace("\0", "\ufffd")
    return _MISREAD.sub(lambda found: quote(found[0], safe="").replace("-", "%2D"), text)


class CleanData:
    """Starts with the outcome and the groups. Each analysis adds the columns that it needs."""

    def __init__(self, cohort: Cohort) -> None:
        self._cohort = cohort
        self._columns: dict[str, pd.Series] = {}
        self._meanings: dict[str, str] = {}
        self._labels: list[tuple[str, str, str]] = []
        rows = cohort.table.frame.index.take(cohort.positions).to_numpy()
        self.add("row", rows, "the row of the spreadsheet")
        self._add_outcome(cohort)
        if cohort.follow_up.weight is not None:
            self.add("count", cohort.follow_up.weight, "the patients whom the row stands for")
        self.add("group", cohort.group.codes.astype(np.intp) + 1, "the group's code")
        self.name("group", cohort.group_title or "Group", cohort.labels)
        self._labels.append(("group", "0", ALL_PATIENTS))

    def _add_outcome(self, cohort: Cohort) -> None:
        unit = f", in {cohort.unit}" if cohort.unit else ""
        if (bounds := cohort.intervals) is not None:
            upper = np.where(np.isinf(bounds.upper), np.nan, bounds.upper)
            self.add("lower", bounds.lower, f"last seen without the event{unit}")
            self.add("upper", upper, f"first seen with the event{unit}; blank if never")
            return
        if cohort.data.entry is not None:
            self.add("entry", cohort.data.entry, f"the start of observation{unit}")
        self.add("time", cohort.data.time, f"the time of the event or of censoring{unit}")
        self.add("event", cohort.data.event.astype(np.int8), "1 for the event, otherwise 0")
        if cohort.cause is not None:
            meaning = "0 if censored, 1 for the event, higher for competing events"
            self.add("cause", cohort.cause.codes.astype(np.intp) + 1, meaning)
            self.name("cause", "Cause", list(map(str, cohort.cause.categories)))

    def add(self, column: str, values: ArrayLike, meaning: str) -> None:
        self._columns[column] = pd.Series(np.asarray(values))
        self._meanings[column] = meaning

    def add_codes(self, column: str, codes: ArrayLike, meaning: str) -> None:
        """Codes count from 0, and -1 is missing. The file counts from 1."""
        counted = pd.Series(np.asarray(codes), dtype="Int64") + 1
        self._columns[column] = counted.mask(counted == 0)
        self._meanings[column] = f"{meaning}; blank if missing"

    def add_strata(self, column: str, sources: Sequence[str], analysis: str) -> None:
        """Their values are not named, because those of matched sets are often identifiers."""
        read = [variables.read_categories(self._cohort, source) for source in sources]
        known = ~np.logical_or.reduce([variable.missing for variable in read])
        codes = np.full(len(known), -1)
        codes[known] = variables.combinations(read, known)
        self.add_codes(column, codes, f"a number for each stratum of {analysis}")
        self.name(column, ", ".join(sources))

    def name(self, column: str, title: str, levels: Sequence[str] = ()) -> None:
        self._labels.append((column, "name", title))
        self._labels += [(column, str(code), level) for code, level in enumerate(levels, 1)]

    def legend(self) -> str:
        return "\n".join(f"  {column:<14}{meaning}" for column, meaning in self._meanings.items())

    def rows_csv(self) -> bytes:
        return pd.DataFrame(self._columns).to_csv(index=False, lineterminator="\n").encode()

    def labels_csv(self) -> bytes:
        rows = [(column, code, escaped(label)) for column, code, label in self._labels]
        return csv_bytes(pd.DataFrame(rows, columns=["column", "code", "label"]))
