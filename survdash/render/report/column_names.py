"""Headings in words for the columns of a table's full-precision numbers."""

from __future__ import annotations

import re

from survdash.sections.blocks.section import ResultTable
from survdash.sections.blocks.words import capitalised

_WHOLE = {
    "n": "n",
    "p": "p",
    "p_value": "p",
    "p_adjusted": "Adjusted p",
    "df": "df",
    "aic": "AIC",
    "bic": "BIC",
    "delta_aic": "ΔAIC",
    "delta_bic": "ΔBIC",
    "chi2_expected": "(O−E)²/E",
    "chi2_variance": "(O−E)²/V",
    "n_risk": "At risk",
    "n_risk_reference": "At risk in reference",
    "n_reference": "n in reference",
    "n_event": "Events",
    "n_event_reference": "Events in reference",
    "n_censor": "Censored",
    "n_start": "Entering",
    "n_effective": "Effective number",
    "n_followed": "Still followed",
    "n_late_entry": "Late entries",
    "n_missing": "Missing",
}
_ENDINGS = {
    "conf_low": "lower confidence limit",
    "conf_high": "upper confidence limit",
    "std_error": "standard error",
    "p_value": "p",
    "coef": "coefficient",
    "q1": "lower quartile",
    "q3": "upper quartile",
}


def _in_words(name: str) -> str:
    if name in _WHOLE:
        return _WHOLE[name]
    for ending, meaning in _ENDINGS.items():
        if name == ending or name.endswith(f"_{ending}"):
            name = name.removesuffix(ending) + meaning
            break
    return capitalised(name.replace("_", " ").replace("follow up", "follow-up"))


def column_headings(result: ResultTable) -> list[str]:
    """A name that the rounded table prints too may be the user's own, and is left as it is."""
    printed = set(result.present(result.values.head(1)).columns)
    return [
        _in_words(name) if name not in printed and re.fullmatch(r"[a-z][a-z\d_]*", name) else name
        for name in map(str, result.values.columns)
    ]
