"""Named parts of each text in an Arrow array."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.spelling import Texts, flags


class Fields:
    """The named groups of a pattern. A group that is not found is empty, or NaN as a number."""

    def __init__(self, texts: Texts, pattern: str) -> None:
        self._groups = pc.extract_regex(texts, pattern)
        self.found = flags(self._groups.is_valid())

    def text(self, name: str) -> Texts:
        return pc.struct_field(self._groups, name).fill_null("")

    def width(self, name: str) -> Numbers:
        return _floats(pc.binary_length(self.text(name)))

    def number(self, name: str) -> Numbers:
        digits = pc.replace_substring(self.text(name), ",", ".")
        return _floats(pc.if_else(pc.equal(digits, ""), None, digits))

    def looked_up(self, name: str, meanings: Mapping[str, int]) -> Numbers:
        places = pc.index_in(self.text(name), pa.array(list(meanings))).fill_null(-1)
        values: Numbers = np.array([*meanings.values(), np.nan])[places.to_numpy()]
        return values


def _floats(values: Texts) -> Numbers:
    return np.array(pc.cast(values, pa.float64()).to_numpy(zero_copy_only=False))
