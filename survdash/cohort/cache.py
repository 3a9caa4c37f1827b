"""The results that a cohort keeps between clicks, bounded in number and in bytes."""

from __future__ import annotations

import gc
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

import survengine as se

RESULTS_KEPT = 48
# While one page is drawn. A wide model reads a result or two for each of its columns.
MOST_IN_USE = 1024
LEAST_BYTES_KEPT = 32 * 2**20
BYTES_KEPT_PER_ROW = 500
# Such objects hold no arrays, and most of them are shared by the whole program.
_PLAIN = (str, bytes, int, float, type, type(None), np.generic)

Result = TypeVar("Result")


@dataclass(frozen=True)
class _Refusal:
    """An engine error without its traceback, which would hold on to every working array."""

    message: str


class Results:
    """Least recently used first. A download may be using it from another thread."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}
        self._in_use: set[Hashable] = set()

    def __len__(self) -> int:
        return len(self._kept)

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """A fit that fails is as slow as one that succeeds, so it is not tried again either."""
        try:
            result = self._kept.pop(key)
        except KeyError:
            try:
                result = compute()
            except se.SurvivalError as error:
                result = _Refusal(str(error))
        self._kept[key] = result
        self._in_use.add(key)
        if len(self._kept) > MOST_IN_USE:
            oldest = next(iter(self._kept.copy()))
            self._kept.pop(oldest, None)
            self._in_use.discard(oldest)
        if isinstance(result, _Refusal):
            raise se.SurvivalError(result.message)
        return cast("Result", result)

    def trim(self, rows: int, shared: object = None) -> None:
        """Call after drawing a page. What that page used stays, or each click would redo it.

        All is weighed afresh, since results fill in lazily. The arrays in `shared` cost nothing.
        """
        in_use, self._in_use = self._in_use, set()
        seen: set[int] = set()
        weigh(shared, seen)
        room = max(LEAST_BYTES_KEPT, BYTES_KEPT_PER_ROW * rows)
        for count, (key, result) in enumerate(reversed(self._kept.copy().items()), 1):
            # A result may be another cohort, such as this one with its groups pooled.
            if isinstance(inner := getattr(result, "__dict__", {}).get("results"), Results):
                inner.trim(rows, shared)
            room -= weigh(result, seen)
            if key not in in_use and (room < 0 or count > RESULTS_KEPT):
                self._kept.pop(key, None)


def weigh(thing: object, seen: set[int]) -> int:
    """About how many bytes of arrays `thing` holds, beyond the objects whose ids are in `seen`."""
    total, waiting = 0, [thing]
    while waiting:
        item = waiting.pop()
        if isinstance(item, _PLAIN) or id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            if isinstance(item.base, np.ndarray):
                waiting.append(item.base)
            else:
                total += item.nbytes
        elif isinstance(item, pd.DataFrame):
            total += 8 * item.size
        elif isinstance(item, pd.Series | pd.Index | pd.Categorical):
            total += item.nbytes
        else:
            waiting += _parts(item)
    return total


def _parts(item: object) -> list[object]:
    if isinstance(item, dict):
        return list(item.values())
    if isinstance(item, list | tuple):
        return list(item)
    if isinstance(item, partial):
        return [item.func, *item.args, *item.keywords.values()]
    if isinstance(item, FunctionType):
        return gc.get_referents(*item.__closure__ or ())
    ours = type(item).__module__.startswith(("survengine", "survdash"))
    return list(getattr(item, "__dict__", {}).values()) if ours else []
