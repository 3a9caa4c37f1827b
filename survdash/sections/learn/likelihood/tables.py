"""The terms of the log-likelihood with their running sum, and the intervals compared."""

from __future__ import annotations

import pandas as pd

from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.learn.likelihood.hill import CONF_LEVEL, Hill
from survdash.sections.learn.steps.board import ROUNDING

_KINDS = {"event": "Event: density", "censored": "Censored: survival", "entry": "Entry: survival"}
_INTERVALS = {
    "likelihood-ratio": "From the curve (likelihood ratio)",
    "wald": "From the parabola (Wald)",
    "log-wald": "From a parabola on the log scale (as on the Parametric models page)",
}


def terms_table(terms: pd.DataFrame, log_likelihood: float, time_title: str) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        sums = {
            "each": "Each patient adds",
            "total": "Together they add",
            "running_sum": "Running sum",
        }
        return pd.DataFrame(
            {
                time_title: [words.trimmed(time) for time in rows["time"]],
                "Contributes": [_KINDS[kind] for kind in rows["kind"]],
                "Patients": [words.count(n) for n in rows["n"]],
                "Height": [words.number(height, 4) for height in rows["height"]],
            }
            | {title: [words.fixed(x, 3) for x in rows[name]] for name, title in sums.items()}
        )

    adds = "Each patient adds the natural logarithm of the height."
    if (terms["kind"] == "entry").any():
        adds += (
            " With delayed entry, only those who last until entry are seen, so ln S at entry "
            "is subtracted."
        )
    return ResultTable(
        "likelihood-terms",
        "What each patient contributes",
        terms.assign(running_sum=terms["total"].cumsum()),
        present,
        f"{adds} The sum ends at the log-likelihood, {words.fixed(log_likelihood, 3)}. {ROUNDING}",
        patient_rows=True,
    )


def intervals_table(hill: Hill) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Interval": [_INTERVALS[name] for name in rows["interval"]],
                "Lower limit": [hill.number(x) for x in rows["conf_low"]],
                "Upper limit": [hill.number(x) for x in rows["conf_high"]],
            }
        )

    return ResultTable(
        "likelihood-intervals",
        f"The {words.ci_name(CONF_LEVEL)} for {hill.profile.parameter}",
        hill.profile.to_frame(),
        present,
        "They nearly agree when the curve is close to its parabola, as it is with many events.",
    )
