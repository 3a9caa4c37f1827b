"""What a Cox model could not estimate, in plain words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from survengine._base import BoolArray, FloatArray, Notice
from survengine._cox.newton import Solution
from survengine._data import SurvivalData
from survengine._design import Design

_EVENTS_PER_TERM = 10
_FEW_CLUSTERS = 20
_MOST_NAMED = 12
_LARGEST_COEF = 700  # its exponential is about the largest float


def describe(
    data: SurvivalData,
    design: Design,
    solution: Solution,
    scale: FloatArray,
    *,
    stratified: bool,
    n_units: int | None,
) -> Iterator[Notice]:
    """The notices of a fit, gravest first. `n_units` is the number behind a robust variance."""
    if solution.separated.any():
        why, advice = _why_separated(data, design, solution.separated)
        yield Notice(
            f"No hazard ratio can be estimated for {_names(design, solution.separated)}. {why} "
            f"The {'likelihood-ratio' if n_units is None else 'score'} test can still be used.",
            "separation",
            advice,
        )
    if solution.constant.any():
        where = " within each stratum" if stratified else ""
        yield Notice(
            f"No hazard ratio can be estimated for {_names(design, solution.constant)}: "
            f"the value is constant among the patients at risk{where}."
            + _pooled_levels(design, solution, solution.constant),
            "constant",
        )
    if solution.redundant.any():
        others = "the strata and the earlier terms" if stratified else "the earlier terms"
        yield Notice(
            f"Left out as redundant: {_names(design, solution.redundant)}. The values follow "
            f"exactly from {others}, so the effects cannot be told apart."
            + _pooled_levels(design, solution, solution.redundant),
            "redundant",
        )
    estimable = ~(solution.constant | solution.redundant | solution.separated)
    if (vast := estimable & (np.abs(solution.coef) > _LARGEST_COEF * scale)).any():
        yield Notice(
            f"One unit of {_names(design, vast)} is so large beside the spread of the values that "
            "its hazard ratio rounds to 0 or infinity. The coefficient and p-value hold. Use a "
            "smaller unit.",
            "extreme_ratio",
        )
    yield from design.notices
    n_terms = int(np.count_nonzero(~solution.constant & ~solution.redundant))
    if data.n_events < _EVENTS_PER_TERM * n_terms:
        yield Notice(
            f"The model has {_count(data.n_events, 'event')} for {_count(n_terms, 'term')}. "
            f"With fewer than {_EVENTS_PER_TERM} events per term, hazard ratios can be "
            "exaggerated and their intervals unreliable.",
            "few_events",
        )
    if n_units is not None and n_units < _FEW_CLUSTERS:
        yield Notice(
            f"The robust standard errors rest on few independent patients or clusters: {n_units}. "
            f"With under {_FEW_CLUSTERS}, intervals tend to be too narrow and p-values too small.",
            "few_clusters",
        )


def _why_separated(data: SurvivalData, design: Design, separated: BoolArray) -> tuple[str, str]:
    """The cause, and what to do about it."""
    events = data.event * (1.0 if data.weight is None else data.weight)
    by_term = events @ design.matrix
    eventless: list[str] = []
    remedy = "Merge levels or leave the covariate out."
    for name, coding in design.codings.items():
        columns, levels = design.columns_of(name), coding.levels
        if levels is None or not separated[columns].any():
            continue
        counts = [data.n_events - by_term[columns].sum(), *by_term[columns]]
        eventless += [f"{name} = {v}" for v, count in zip(levels, counts, strict=True) if not count]
        if not counts[0] and len(levels) > 2:
            remedy = "Choose a reference level that has events, or merge levels."
    if eventless:
        return f"There are no events among patients with {_join(eventless, 'or')}.", remedy
    cause = (
        "The values, alone or together, separate the patients who have the event from those "
        "still at risk, so the best fit is a ratio of 0 or infinity."
    )
    return cause, "Use fewer terms or levels."


def _pooled_levels(design: Design, solution: Solution, left_out: BoolArray) -> str:
    """Leaving out one level of a category changes what the others are compared with."""
    fitted = ~solution.constant & ~solution.redundant
    names = [
        str(name)
        for name, coding in design.codings.items()
        if coding.levels
        and left_out[columns := design.columns_of(name)].any()
        and fitted[columns].any()
    ]
    if not names:
        return ""
    return f" In {_join(names, 'and')}, a level that is left out counts as the reference level."


def _names(design: Design, chosen: BoolArray) -> str:
    return _join([design.terms[index].name for index in np.flatnonzero(chosen)], "and")


def _join(names: list[str], word: str) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} {word} {names[-1]}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
