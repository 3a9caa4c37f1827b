"""The families in order of fit, and tests between those that are nested."""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.parametric import Criterion
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.parametric.fits import FamilyFits, failure_texts, family_fits
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.sections.shared.curves.tables import stacked

# Families within this much of the lowest criterion are usually read as fitting about as well.
CLOSE = 2.0


def all_fits(cohort: Cohort, plan: Plan) -> dict[str, FamilyFits]:
    return {family: family_fits(cohort, family, plan.methods.conf_level) for family in FAMILY_NAMES}


def ranking(fits: dict[str, FamilyFits], labels: Sequence[str], by: Criterion) -> pd.DataFrame:
    """Best first, summed over these groups. A family that one of them lacks is left out."""
    rows = []
    for family, found in fits.items():
        if all(label in found.by_group for label in labels):
            own = [found.by_group[label] for label in labels]
            rows.append(
                (
                    family,
                    sum(len(fit.parameters) for fit in own),
                    sum(fit.log_likelihood for fit in own),
                    sum(fit.aic for fit in own),
                    sum(fit.bic for fit in own),
                )
            )
    names = ["family", "parameters", "log_likelihood", "aic", "bic"]
    rows.sort(key=itemgetter(names.index(by)))
    aic, bic = min((row[3] for row in rows), default=0), min((row[4] for row in rows), default=0)
    with_gaps = [(*row, row[3] - aic, row[4] - bic) for row in rows]
    return pd.DataFrame(with_gaps, columns=[*names, "delta_aic", "delta_bic"])


def _titles(families: pd.Series) -> list[str]:
    return [words.capitalised(FAMILY_NAMES[family]) for family in families]


def _present_ranking(rows: pd.DataFrame) -> pd.DataFrame:
    def tenths(column: str) -> pd.Series:
        return rows[column].map(lambda value: words.fixed(value, 1))

    shown = {"Group": rows["group"]} if "group" in rows else {}
    return pd.DataFrame(
        {
            **shown,
            "Family": _titles(rows["family"]),
            "Parameters": rows["parameters"].map(words.count),
            "Log-likelihood": rows["log_likelihood"].map(words.fixed),
            "AIC": tenths("aic"),
            "ΔAIC": tenths("delta_aic"),
            "BIC": tenths("bic"),
            "ΔBIC": tenths("delta_bic"),
        }
    )


def ranking_table(cohort: Cohort, ranked: pd.DataFrame, by: Criterion) -> ResultTable:
    footnote = "Lower is better, and Δ is the distance from the lowest. BIC counts patients."
    if len(cohort.labels) > 1:
        footnote += " Each group has its own fit, and the figures are sums over the groups."
    title = f"Families ranked by {by.upper()}"
    return ResultTable("family-ranking", title, ranked, _present_ranking, footnote)


def group_ranking_table(cohort: Cohort, fits: dict[str, FamilyFits], by: Criterion) -> ResultTable:
    def values() -> pd.DataFrame:
        return stacked({label: ranking(fits, [label], by) for label in cohort.labels})

    title = "Ranking within each group"
    return ResultTable("family-ranking-by-group", title, values, _present_ranking, detail=True)


def failures_table(cohort: Cohort, fits: dict[str, FamilyFits]) -> ResultTable | None:
    rows = [(family, text) for family in fits for text in failure_texts(cohort, fits[family])]
    if not rows:
        return None

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"Family": _titles(rows["family"]), "Why": rows["reason"]})

    values = pd.DataFrame(rows, columns=["family", "reason"])
    return ResultTable("families-not-ranked", "Families not ranked", values, present)


def ranking_sentence(ranked: pd.DataFrame, by: Criterion) -> str:
    names = [FAMILY_NAMES[family] for family in ranked["family"]]
    if len(names) == 1:
        return f"Only the {names[0]} model could be ranked."
    gaps = ranked[f"delta_{by}"]
    text = (
        f"Of the {len(names)} families ranked, the {names[0]} model had the lowest {by.upper()} "
        f"({words.fixed(ranked[by][0], 1)})"
    )
    if close := names[1 : int((gaps <= CLOSE).sum())]:
        models = "models" if close[1:] else "model"
        text += f"; the {words.listed(close)} {models} came within {CLOSE:g} and fit about as well."
    else:
        text += f", {words.fixed(gaps[1], 1)} below the {names[1]} model."
    other = "bic" if by == "aic" else "aic"
    if (first := int(ranked[other].argmin())) != 0:
        text += f" {other.upper()} puts the {names[first]} model first."
    return text


@per_cohort
def _nested_test(
    _: Cohort, simpler: tuple[se.ParametricFit, ...], fuller: tuple[se.ParametricFit, ...]
) -> se.ParametricTest:
    return se.likelihood_ratio_test(simpler, fuller)


def nested_table(cohort: Cohort, fits: dict[str, FamilyFits]) -> ResultTable | None:
    complete = {name: tuple(f.by_group.values()) for name, f in fits.items() if not f.failures}
    rows = []
    notices: list[str] = []
    for fuller, own in complete.items():
        for simpler in (name for name in own[0].nested_families if name in complete):
            test = _nested_test(cohort, complete[simpler], own)
            rows.append((simpler, fuller, test.statistic, test.df, test.p_value))
            notices += test.notices
    if not rows:
        return None

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Simpler family": _titles(rows["simpler"]),
                "Fuller family": _titles(rows["fuller"]),
                "χ²": rows["statistic"].map(words.fixed),
                "df": rows["df"].map(words.count),
                "p": rows["p_value"].map(words.p_number),
            }
        )

    values = pd.DataFrame(rows, columns=["simpler", "fuller", "statistic", "df", "p_value"])
    footnote = "A small p-value is evidence that the simpler family is too simple."
    title = "Likelihood-ratio tests between nested families"
    return ResultTable(
        "nested-tests", title, values, present, " ".join([footnote, *dict.fromkeys(notices)])
    )
