"""Find the repeated values of a long column by sorting numbers, which is quicker than hashing."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from survdash.intake.ledger import Mask

_ENDING_BYTES = 8


def repeated(values: pd.Series) -> Mask:
    """The same as `values.duplicated()`, for a column of numbers or of text."""
    keys = _endings(values) if isinstance(values.dtype, pd.StringDtype) else _bits(values)
    ordered = np.sort(keys)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    found = np.zeros(len(values), dtype=bool)
    if len(shared):
        # Equal values have equal keys, but not the other way round.
        suspects = pd.Series(keys).isin(shared).to_numpy()
        found[suspects] = values[suspects].duplicated().to_numpy()
    return found


def _bits(numbers: pd.Series) -> NDArray[Any]:
    # Adding 0 turns -0 into 0.
    return np.asarray(numbers.to_numpy(np.float64, na_value=0.0) + 0.0).view(np.uint64)


def _endings(texts: pd.Series) -> NDArray[Any]:
    """The last bytes of each text as one number. That is where serial numbers differ."""
    chunks = pa.chunked_array(pa.array(texts.fillna("").array)).cast(pa.large_string()).chunks
    _, offsets, characters = pa.concat_arrays([pa.array([], pa.large_string()), *chunks]).buffers()
    bounds = np.frombuffer(offsets, dtype=np.int64, count=len(texts) + 1)
    padded = b"".join((bytes(_ENDING_BYTES), characters))
    windows = np.ndarray(len(padded) - _ENDING_BYTES + 1, "<u8", padded, strides=1)
    # The window of a short text starts with bytes of the texts before it.
    foreign = np.maximum(_ENDING_BYTES - np.diff(bounds), 0).astype(np.uint64)
    endings: NDArray[np.uint64] = windows[bounds[1:]] >> 8 * foreign
    return endings
