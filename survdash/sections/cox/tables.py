"""The tables under the forest plot of hazard ratios."""

from __future__ import annotations

import math

import pandas as pd

from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.cox.wording import patients_used
from survdash.sections.shared.cox import ratios
from survdash.sections.shared.cox.model import AdjustedModel


def ratios_table(model: AdjustedModel, values: pd.DataFrame, conf_level: float) -> ResultTable:
    models, level = ratios.shown_models(model), words.ci_name(conf_level)
    terms = {term.name: term for term in model.terms}

    def label(row: ratios.Row) -> str:
        term = terms[row["covariate"]]
        return f"{term.name}: {row['level']}" if term.levels else term.label

    def present(part: pd.DataFrame) -> pd.DataFrame:
        rows = part.to_dict("records")
        shown = {
            "Covariate": [label(row) for row in rows],
            "Patients": [words.count(row["n"]) for row in rows],
            "Events": [words.count(row["events"]) for row in rows],
        }
        for prefix in models:
            name = words.capitalised(prefix) if len(models) > 1 else "Hazard ratio"
            shown[f"{name} ({level})"] = [ratios.ratio_cell(row, prefix) for row in rows]
            p_heading = f"{name} p" if len(models) > 1 else "p"
            shown[p_heading] = [ratios.p_cell(row, prefix) for row in rows]
        return pd.DataFrame(shown)

    footnote = f"{patients_used(model)} P-values are from Wald tests."
    return ResultTable("hazard-ratios", "Hazard ratios", values, present, footnote)


def _test_cells(rows: pd.DataFrame) -> dict[str, pd.Series]:
    return {
        "χ²": rows["statistic"].map(words.fixed),
        "df": rows["df"].map(words.count),
        "p": rows["p_value"].map(words.p_number),
    }


def tests_table(model: AdjustedModel, conf_level: float) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        names = rows["test"].map(words.capitalised)
        return pd.DataFrame({"Test": names, **_test_cells(rows)})

    footnote = "Each tests whether all hazard ratios are 1."
    concordance = model.fit.concordance
    if not math.isnan(concordance.value):
        text = words.estimate_text(concordance, words.proportion, conf_level)
        footnote += (
            f" Concordance is {text}: how often, of two patients, the one with the higher "
            "predicted hazard had the event first. Chance gives 0.5."
        )
    return ResultTable("cox-tests", "The model as a whole", model.fit.tests(), present, footnote)


def covariate_tests_table(model: AdjustedModel) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"Covariate": rows["covariate"], **_test_cells(rows)})

    return ResultTable(
        "cox-covariate-tests",
        "Each covariate as a whole",
        model.fit.covariate_tests(),
        present,
        "One Wald test for all categories of a covariate, adjusted for the other covariates. "
        "It does not depend on the reference.",
        detail=True,
    )


def left_out_table(model: AdjustedModel) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"Row": rows["row"].map(str), "Reason": rows["reason"]})

    return ResultTable(
        "cox-rows-left-out",
        "Rows left out of the model",
        model.left_out,
        present,
        "Rows are numbered as in your spreadsheet. Each shows its first fault.",
        detail=True,
        patient_rows=True,
    )
