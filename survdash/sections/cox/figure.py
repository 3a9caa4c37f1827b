"""The forest plot of hazard ratios."""

from __future__ import annotations

import pandas as pd

from survdash.sections.blocks import words
from survdash.sections.blocks.forest import Forest, ForestRow, ratio_axis
from survdash.sections.cox.wording import patients_used
from survdash.sections.shared.cox import ratios
from survdash.sections.shared.cox.model import AdjustedModel


def _row(row: ratios.Row, label: str, models: tuple[str, ...], *, is_level: bool) -> ForestRow:
    counts = f"{words.count(row['events'])} / {words.count(row['n'])}"
    if row["reference"]:
        return ForestRow(label, (counts, ratios.ratio_cell(row, models[0])), kind="reference")
    estimates = (ratios.estimate_of(row, prefix) for prefix in models)
    return ForestRow(
        label,
        (counts, "\n".join(ratios.ratio_cell(row, prefix) for prefix in models)),
        tuple(estimate if ratios.is_shown(estimate) else None for estimate in estimates),
        "level" if is_level else "single",
    )


def ratios_forest(model: AdjustedModel, values: pd.DataFrame, conf_level: float) -> Forest:
    models, rows = ratios.shown_models(model), []
    for term in model.terms:
        own = values[values["covariate"] == term.name].to_dict("records")
        if term.levels:
            rows.append(ForestRow(term.name, kind="heading"))
            rows += [_row(row, row["level"], models, is_level=True) for row in own]
        else:
            rows.append(_row(own[0], term.label, models, is_level=False))
    level = words.ci_name(conf_level)
    return Forest(
        "hazard-ratios",
        ratio_axis("Hazard ratio, log scale", rows),
        ("Events / patients", f"Hazard ratio ({level})"),
        tuple(rows),
        series=tuple(map(words.capitalised, models)) if len(models) > 1 else (),
        caption=f"Hazard ratios with {level} from Cox regression. {patients_used(model)}",
        columns_before=1,
        sides=("Lower hazard", "Higher hazard"),
    )
