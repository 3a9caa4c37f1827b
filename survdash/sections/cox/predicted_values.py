"""The covariate values that curves are predicted for: the user's, or typical ones."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.cox import Cox
from survdash.sections.blocks import words
from survdash.sections.shared.cox import columns
from survdash.sections.shared.cox.model import Design, Term, design

Value = float | str
MOST_STRATA_OFFERED = 200


@dataclass(frozen=True)
class Setting:
    """A covariate, or the strata, as something to state a value for. Numbers are as in the file."""

    name: str
    typical: Value
    # What the typical value is, such as "median".
    origin: str
    levels: tuple[str, ...] = ()
    quartiles: tuple[float, ...] = ()
    span: tuple[float, float] = (0.0, 0.0)
    per: float = 1.0
    # For the strata, the code of each level.
    codes: tuple[int, ...] = ()

    def text(self, value: Value, digits: int = 10) -> str:
        return f"{self.name} = {value if isinstance(value, str) else words.trimmed(value, digits)}"


@dataclass(frozen=True)
class Scenario:
    """A curve for each of `values` of `by`, with all else held."""

    by: Setting
    values: tuple[Value, ...]
    held: tuple[tuple[Setting, Value], ...]


def _tidy(value: float) -> float:
    # Dividing by a covariate's step and multiplying again must give back the file's number.
    return float(f"{value:.10g}")


def _number(term: Term, values: NDArray[np.float64], count: NDArray[np.int64] | None) -> Setting:
    below, above = (
        sign * np.quantile(sign * values, [0.25, 0.5, 0.75], weights=count, method="inverted_cdf")
        for sign in (1, -1)
    )
    quartiles = [_tidy(term.per * value) for value in (below + above[::-1]) / 2]
    span = _tidy(term.per * values.min()), _tidy(term.per * values.max())
    distinct = tuple(dict.fromkeys(quartiles))
    shown = distinct if len(distinct) > 1 else tuple(dict.fromkeys(span))
    return Setting(term.name, quartiles[1], "median", quartiles=shown, span=span, per=term.per)


def _strata(cohort: Cohort, chosen: Design, strata: NDArray[np.intp]) -> Setting:
    sizes = np.bincount(strata, chosen.data.weight)
    codes, first = np.unique(strata, return_index=True)
    offered = np.sort(np.argsort(-sizes[codes], kind="stable")[:MOST_STRATA_OFFERED])
    rows = np.flatnonzero(chosen.kept)[first[offered]]
    parts = [columns.read_stratum(cohort, name).values.iloc[rows] for name in chosen.strata_columns]
    levels = tuple(" / ".join(map(str, values)) for values in zip(*parts, strict=True))
    largest = levels[sizes[codes[offered]].argmax()]
    name = " / ".join(chosen.strata_columns)
    return Setting(name, largest, "largest stratum", levels, codes=tuple(codes[offered].tolist()))


@per_cohort
def settings(cohort: Cohort, choices: Cox) -> tuple[Setting, ...]:
    chosen, found = design(cohort, choices), []
    for term in chosen.terms:
        if term.levels:
            levels = sorted(term.levels, key=cohort.labels.index) if term.is_groups else term.levels
            found.append(Setting(term.name, term.levels[0], "reference", tuple(levels)))
        else:
            found.append(_number(term, chosen.covariates[term.name].to_numpy(), chosen.data.weight))
    if chosen.strata is not None:
        found.append(_strata(cohort, chosen, chosen.strata))
    return tuple(found)


def scenario(cohort: Cohort, plan: Plan) -> Scenario:
    """A stated value that no longer suits its covariate gives way to the typical one."""
    choices, available = plan.cox_curves, settings(cohort, plan.cox)
    by = next((setting for setting in available if setting.name == choices.by), available[0])
    stated = {entry.covariate: entry.value for entry in choices.held}

    def held(setting: Setting) -> Value:
        value = stated.get(setting.name)
        suits = value in setting.levels if setting.levels else isinstance(value, float)
        return value if suits and value is not None else setting.typical

    # Numbers typed for one covariate must not pass to the one that takes its place.
    typed = tuple(dict.fromkeys(choices.by_values)) if choices.by in {None, by.name} else ()
    others = tuple((setting, held(setting)) for setting in available if setting is not by)
    return Scenario(by, by.levels or typed or by.quartiles, others)
