"""Boxes for times. A bare number is in the reported unit, and "18 months" is in its own."""

from __future__ import annotations

import re
from typing import Any

import streamlit as st

from survdash.errors import InputError
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit
from survdash.plan.times import in_unit, round_unit
from survdash.sections.blocks import words
from survdash.ui import controls, state

_UNITS: dict[str, TimeUnit] = {
    **{unit[:length]: unit for unit in DAYS_PER_UNIT for length in range(1, len(unit) + 1)},
    "wk": "weeks",
    "wks": "weeks",
    "mos": "months",
    "yr": "years",
    "yrs": "years",
}
# A word, but not the e of 1e3.
_WORD = re.compile(r"(?![eE][+-]?\d)([^\W\d_]+)")


def parse_times(typed: str, unit: TimeUnit | None) -> tuple[float, ...]:
    """In `unit`. A unit that is typed holds for the numbers before it: "6 18 months 5 years"."""
    *pieces, bare = _WORD.split(typed)
    times: list[float] = []
    for text, word in zip(pieces[::2], pieces[1::2], strict=True):
        numbers, given = controls.parse_numbers(text), _UNITS.get(word.lower())
        if given is None or not numbers:
            raise InputError("Type a number, alone or before days, weeks, months or years.")
        if unit is None:
            raise InputError(
                f"To type a time in {given}, first say on the Data page what unit the file's "
                "times are in."
            )
        times += (in_unit(number, given, unit) for number in numbers)
    return (*times, *controls.parse_numbers(bare))


def times_text(times: tuple[float, ...], unit: TimeUnit | None) -> str:
    """Round, as they were typed, even if the results are now in another unit."""

    def digits(time: float) -> str:
        return words.trimmed(time, 12).replace(",", "")

    def named(time: float, own: TimeUnit) -> str:
        return f"{digits(time)} {own.removesuffix('s') if time == 1 else own}"

    if unit is None or all(round_unit([time], unit) == unit for time in times):
        return " ".join(map(digits, times))
    if (shared := round_unit(times, unit)) != unit:
        *rest, last = (in_unit(time, unit, shared) for time in times)
        return " ".join([*map(digits, rest), named(last, shared)])
    units = [round_unit([time], unit) for time in times]
    return ", ".join(named(in_unit(t, unit, own), own) for t, own in zip(times, units, strict=True))


def several(label: str, path: str, **look: Any) -> None:
    example = {"days": "90 180 365", "years": "1 2 5"}.get(
        state.plan().reported_unit or "", "12 24 60"
    )
    look["placeholder"] = f"e.g. {example}"
    _box(label, path, state.plan().get(path), lambda times: state.choose(path, times), look)


def one(label: str, path: str, *, zero_clears: bool = False, **look: Any) -> None:
    """An empty box is a choice of None."""

    def choose(times: tuple[float, ...]) -> None:
        if len(times) > 1:
            raise InputError("Type one time only, such as 24 or 2 years.")
        state.choose(path, times[0] if times and (times[0] or not zero_clears) else None)

    time = state.plan().get(path)
    _box(label, path, () if time is None else (time,), choose, {"placeholder": "automatic", **look})


def _box(
    label: str, key: str, times: tuple[float, ...], setter: controls.Setter, look: dict[str, Any]
) -> None:
    unit = state.plan().reported_unit
    arguments = controls.bound(
        key, times_text(times, unit), lambda typed: setter(parse_times(typed, unit))
    )
    st.text_input(words.in_unit(label, unit), **arguments, **look)
