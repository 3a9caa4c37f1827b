"""Each column's distinct texts, with what they spell worked out for many columns at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells.spelling import (
    DASHES,
    UNKNOWN,
    Numbers,
    Texts,
    flags,
    matches,
    parse_numbers,
    spelled_missing,
    trim,
)
from survdash.intake.files.batches import SAMPLE
from survdash.once import once

Places = NDArray[np.intp] | slice
EVERY = slice(None)
# 007 and a 16-digit record number are names, which a float would change.
_CODE = r"^(?:0\d+|\d{16,})$"


class Spellings:
    """What each text is, in whichever column it stands."""

    def __init__(self, texts: Texts) -> None:
        self.texts = trim(texts)
        self.dash = flags(pc.is_in(self.texts, pa.array(DASHES)))
        self.blank = flags(pc.equal(self.texts, ""))
        self.missing = spelled_missing(self.texts)
        self.unknown = self.missing.copy()
        self.unknown[self.missing] = matches(self.texts.filter(self.missing), UNKNOWN)
        self._verdicts = dict[bytes, bool]()

    def dashes_are_gaps(self, places: NDArray[np.intp]) -> bool:
        """In a column that has just these texts: what a dash means depends on the others."""
        if (key := places.tobytes()) not in self._verdicts:
            missing = spelled_missing(self.texts.take(places))
            self._verdicts[key] = bool(missing[self.dash[places]].any())
        return self._verdicts[key]

    @once
    def numbers(self) -> Numbers:
        return parse_numbers(self.texts)

    @once
    def words(self) -> NDArray[np.object_]:
        return np.asarray(self.texts.to_numpy(zero_copy_only=False))

    @once
    def code(self) -> NDArray[np.bool_]:
        return matches(self.texts, _CODE)


@dataclass(frozen=True, eq=False)
class Distinct:
    """One column's texts, in the order in which they first occur."""

    spellings: Spellings
    # Where each text is among the spellings, and which text each cell has.
    places: Places
    codes: Places

    @once
    def texts(self) -> Texts:
        texts = self.spellings.texts
        return texts if isinstance(self.places, slice) else texts.take(self.places)

    @once
    def missing(self) -> NDArray[np.bool_]:
        missing, dash = self.spellings.missing[self.places], self.spellings.dash[self.places]
        if isinstance(self.places, slice) or not dash.any():
            return missing
        return np.where(dash, self.spellings.dashes_are_gaps(np.sort(self.places)), missing)

    @property
    def words(self) -> NDArray[np.object_]:
        """The texts as Python's strings."""
        return self.spellings.words[self.places]

    @property
    def blank(self) -> NDArray[np.bool_]:
        return self.spellings.blank[self.places]

    @property
    def unknown(self) -> NDArray[np.bool_]:
        return self.spellings.unknown[self.places]

    def has_code(self) -> bool:
        return bool(self.spellings.code[self.places].any())

    def numbers(self) -> Numbers | None:
        """None unless most of the texts are numbers."""
        if self.codes is EVERY and not _mostly(parse_numbers(self.texts[:SAMPLE]), self.missing):
            return None
        shared = self.spellings.numbers
        numbers = Numbers(shared.with_point[self.places], shared.with_comma[self.places])
        return numbers if 2 * numbers.valid.sum() > (~self.missing).sum() else None


def _mostly(head: Numbers, missing: NDArray[np.bool_]) -> bool:
    return bool(2 * head.valid.sum() >= (~missing[:SAMPLE]).sum())


def distinct_texts(batch: Sequence[Texts]) -> list[Distinct]:
    """A long column in which few texts repeat keeps a text for each cell."""
    first = batch[0]
    if len(batch) == 1 and len(first) > SAMPLE and 2 * len(first[:SAMPLE].unique()) > SAMPLE:
        return [Distinct(Spellings(first), EVERY, EVERY)]
    encoded = (pa.concat_arrays(batch) if len(batch) > 1 else first).dictionary_encode()
    spellings, cells = Spellings(encoded.dictionary), encoded.indices.to_numpy()
    if len(batch) == 1:
        return [Distinct(spellings, EVERY, cells)]
    columns = map(pd.factorize, cells.reshape(len(batch), -1))
    return [Distinct(spellings, places, codes.astype(np.int32)) for codes, places in columns]
