"""What one fitted family says, in tables. Whatever lies outside follow-up is marked."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.parametric.figures import view_name
from survdash.sections.parametric.fits import FamilyFits
from survdash.sections.parametric.observed import spans
from survdash.sections.shared.curves.tables import VALUES, stacked, value_format

MARK = " †"
MARK_NOTE = "† Extrapolated: outside this group's follow-up, where the data cannot check the model."
TAIL_NOTE = "A mean takes in the whole fitted curve, including the part past follow-up."
QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)

Columns = Callable[[pd.DataFrame], dict[str, object]]


def mean_time(value: float) -> str:
    """Unlike a quantile, a mean is never "not reached"."""
    return words.NOT_ESTIMABLE if np.isnan(value) else words.duration(value)


def finite_cells(rows: pd.DataFrame, show: words.Format, column: str = "estimate") -> list[str]:
    cells = zip(words.with_limits_column(rows, show, column), rows[column], strict=True)
    return ["infinite" if np.isinf(value) else cell for cell, value in cells]


def estimate_row(estimate: se.Estimate) -> dict[str, float]:
    numbers = estimate.value, estimate.std_error, estimate.conf_low, estimate.conf_high
    return dict(zip(VALUES, numbers, strict=True))


def _prefixed(values: pd.DataFrame | dict[str, float], name: str) -> dict[str, object]:
    return {f"{name}_{column}".removesuffix("_estimate"): values[column] for column in VALUES}


def marked(texts: list[str], rows: pd.DataFrame) -> list[str]:
    return [text + MARK * out for text, out in zip(texts, rows["extrapolated"], strict=True)]


class ModelTables:
    def __init__(self, cohort: Cohort, plan: Plan, fits: FamilyFits) -> None:
        self.cohort, self.plan, self.fits = cohort, plan, fits.by_group
        self.level = words.ci_name(plan.methods.conf_level)
        self.unit = f", {cohort.unit}" if cohort.unit else ""

    def outside(self, label: str, times: pd.Series) -> pd.Series:
        first, last = spans(self.cohort)[label]
        values = times.to_numpy()
        return pd.Series(~((values >= first) & (values <= last)), times.index)

    def _table(
        self,
        name: str,
        title: str,
        frames: dict[str, pd.DataFrame],
        columns: Columns,
        footnote: str = "",
        *,
        detail: bool = False,
    ) -> ResultTable:
        if any("extrapolated" in rows and rows["extrapolated"].any() for rows in frames.values()):
            footnote = f"{MARK_NOTE} {footnote}".strip()
        present = partial(self._present, columns)
        values = partial(stacked, frames)
        return ResultTable(f"model-{name}", title, values, present, footnote, detail)

    def _present(self, columns: Columns, rows: pd.DataFrame) -> pd.DataFrame:
        group = {"Group": rows["group"]} if self.cohort.group_title else {}
        return pd.DataFrame({**group, **columns(rows)})

    def _timed_table(
        self,
        name: str,
        title: str,
        times: tuple[float, ...],
        rows_of: Callable[[str, se.ParametricFit], pd.DataFrame],
        columns: Columns,
        *,
        footnote: str = "",
        detail: bool = True,
    ) -> ResultTable:
        """The times tell what is extrapolated, so the values can wait until they are read."""

        def values() -> pd.DataFrame:
            return stacked({label: rows_of(label, fit) for label, fit in self.fits.items()})

        if any(self.outside(label, pd.Series(times)).any() for label in self.fits):
            footnote = f"{MARK_NOTE} {footnote}".strip()
        present = partial(self._present, columns)
        return ResultTable(f"model-{name}", title, values, present, footnote, detail)

    def _time_column(self, rows: pd.DataFrame) -> dict[str, object]:
        times = marked([words.trimmed(time) for time in rows["time"]], rows)
        return {words.in_unit("Time", self.cohort.unit): times}

    def _parameter_columns(self, rows: pd.DataFrame) -> dict[str, object]:
        return {
            "Parameter": rows["parameter"],
            f"Estimate ({self.level})": words.with_limits_column(rows, words.number),
            "Standard error": rows["std_error"].map(words.number),
        }

    def parameters(self) -> ResultTable:
        frames = {label: fit.to_frame() for label, fit in self.fits.items()}
        formula = next(iter(self.fits.values())).formula
        footnote = formula + (f", with t in {self.cohort.unit}." if self.cohort.unit else "")
        return self._table("parameters", "Parameters", frames, self._parameter_columns, footnote)

    def other_parameters(self) -> ResultTable | None:
        def columns(rows: pd.DataFrame) -> dict[str, object]:
            forms = {"Form": rows["form"], "Formula": rows["formula"]}
            return {**forms, **self._parameter_columns(rows)}

        frames = {label: fit.other_parameters() for label, fit in self.fits.items()}
        if all(frame.empty for frame in frames.values()):
            return None
        title = "Other parameterisations"
        return self._table("other-parameters", title, frames, columns, detail=True)

    def typical_times(self) -> ResultTable:
        frames = {}
        for label, fit in self.fits.items():
            median, mean = estimate_row(fit.quantile(0.5)), estimate_row(fit.mean())
            frames[label] = pd.DataFrame([_prefixed(median, "median") | _prefixed(mean, "mean")])
            frames[label]["extrapolated"] = self.outside(label, frames[label]["median"])

        def columns(rows: pd.DataFrame) -> dict[str, object]:
            medians = words.with_limits_column(rows, words.duration, "median")
            means = finite_cells(rows, mean_time, "mean")
            return {
                f"Median{self.unit} ({self.level})": marked(medians, rows),
                f"Mean{self.unit} ({self.level})": means,
            }

        return self._table("median-and-mean", "Median and mean", frames, columns, TAIL_NOTE)

    def quantiles(self) -> ResultTable:
        frames = {}
        for label, fit in self.fits.items():
            rows = pd.DataFrame([{"p": p} | estimate_row(fit.quantile(p)) for p in QUANTILES])
            frames[label] = rows.assign(extrapolated=self.outside(label, rows["estimate"]))

        def columns(rows: pd.DataFrame) -> dict[str, object]:
            times = marked(words.with_limits_column(rows, words.duration), rows)
            return {
                "Have had the event": [f"{p:.0%}" for p in rows["p"]],
                f"Time{self.unit} ({self.level})": times,
            }

        return self._table("quantiles", "Quantiles", frames, columns, detail=True)

    def _at(self, label: str, times: tuple[float, ...], **parts: pd.DataFrame) -> pd.DataFrame:
        asked = pd.Series(times, dtype=float)
        columns: dict[str, object] = {"time": asked}
        for name, part in parts.items():
            columns |= _prefixed(part, name)
        return pd.DataFrame(columns | {"extrapolated": self.outside(label, asked)})

    def at_times(self, times: tuple[float, ...]) -> ResultTable:
        """The quantity in view is shown; the download holds all three."""

        def rows_of(label: str, fit: se.ParametricFit) -> pd.DataFrame:
            hazards = {
                "hazard": fit.hazard(times),
                "cumulative_hazard": fit.cumulative_hazard(times),
            }
            return self._at(label, times, survival=fit.at(times), **hazards)

        view = self.plan.parametric.view
        quantity = view_name(self.cohort, view)
        show = words.number if view == "hazard" else value_format(self.plan, view)

        def columns(rows: pd.DataFrame) -> dict[str, object]:
            cells = words.with_limits_column(rows, show, view.replace("-", "_"))
            return self._time_column(rows) | {f"{quantity} ({self.level})": cells}

        title = f"{quantity} at chosen times"
        return self._timed_table("at-times", title, times, rows_of, columns, detail=False)

    def conditional(self, times: tuple[float, ...], given: float) -> ResultTable:
        def rows_of(label: str, fit: se.ParametricFit) -> pd.DataFrame:
            rows = self._at(label, times, survival=fit.conditional_survival(times, given=given))
            rows.insert(0, "given", given)
            return rows

        heading = f"{view_name(self.cohort, 'survival')} ({self.level})"
        show = value_format(self.plan, "survival")

        def columns(rows: pd.DataFrame) -> dict[str, object]:
            cells = words.with_limits_column(rows, show, "survival")
            return self._time_column(rows) | {heading: cells}

        title = f"Conditional survival, if event-free at {words.time_text(given, self.cohort.unit)}"
        footnote = "Times count from the start, and not from the time already survived."
        return self._timed_table(
            "conditional-survival", title, times, rows_of, columns, footnote=footnote
        )

    def residual_life(self, times: tuple[float, ...]) -> ResultTable:
        def rows_of(label: str, fit: se.ParametricFit) -> pd.DataFrame:
            return self._at(label, times, residual_life=fit.mean_residual_life(times))

        def columns(rows: pd.DataFrame) -> dict[str, object]:
            cells = finite_cells(rows, mean_time, "residual_life")
            return self._time_column(rows) | {f"Mean time left{self.unit} ({self.level})": cells}

        footnote = f"For those still event-free at each time. {TAIL_NOTE}"
        title = "Mean residual life"
        return self._timed_table("residual-life", title, times, rows_of, columns, footnote=footnote)

    def prediction(self) -> ResultTable:
        level, frames = self.plan.methods.conf_level, {}
        for label, fit in self.fits.items():
            low, high = fit.prediction_interval(level)
            out = self.outside(label, pd.Series([low, high])).any()
            frames[label] = pd.DataFrame(
                [{"level": level, "low": low, "high": high, "extrapolated": out}]
            )
        heading = f"{words.trimmed(100 * level)}% prediction interval{self.unit}"

        def columns(rows: pd.DataFrame) -> dict[str, object]:
            pairs = zip(rows["low"], rows["high"], strict=True)
            return {heading: marked([words.limits(*pair, words.duration) for pair in pairs], rows)}

        footnote = (
            "Where one new patient's time to the event is expected to fall. It takes the fitted "
            "parameters as true, so it is too narrow in a small study."
        )
        title = "Prediction interval"
        return self._table("prediction", title, frames, columns, footnote, detail=True)
