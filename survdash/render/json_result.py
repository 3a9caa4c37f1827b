"""The JSON that `survdash analyze --json` prints. Its keys are public; see docs/command-line.md."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from survdash import __version__
from survdash.cohort.cohort import Cohort
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence


def _plain(value: Any) -> Any:
    if value is pd.NA:
        return None
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _notes(section: Section) -> list[str]:
    return [b.text for b in section.blocks if isinstance(b, Note) and b.kind != "hint"]


def _analysis(key: str, section: Section) -> dict[str, Any]:
    tables = [
        {"name": table.name, "title": table.title, "rows": table.values.to_dict("records")}
        for table in section.blocks
        if isinstance(table, ResultTable) and not table.patient_rows
    ]
    return {
        "key": key,
        "title": section.title,
        "methods": (*section.methods, *section.cohort_methods),
        "sentences": [block.text for block in section.blocks if isinstance(block, Sentence)],
        "notices": _notes(section),
        "tables": tables,
    }


def result_json(
    cohort: Cohort,
    sections: Sequence[Section],
    inferences: Sequence[str],
    analyses: Mapping[str, Section],
    saved: Mapping[str, Any] | None,
    flag_notices: Sequence[str] = (),
) -> str:
    """`saved` says how the data compare with those of a saved analysis, if one is repeated."""
    notes = [text for section in sections for text in _notes(section)]
    result: dict[str, Any] = {
        "version": __version__,
        "rows_read": len(cohort.positions) + len(cohort.excluded) + cohort.n_filtered,
        "rows_used": len(cohort.positions),
        "rows_filtered": cohort.n_filtered,
        "excluded": cohort.excluded[["row", "reason"]].to_dict("records"),
        "unit": cohort.unit,
    }
    for section in sections:
        result |= section.summary
    result["analyses"] = [_analysis(key, section) for key, section in analyses.items()]
    result["plan"] = saved
    result["inferred"] = inferences
    result["unused_columns"] = cohort.unused_columns
    result["cell_meanings"] = cohort.meanings
    notices = [*flag_notices, *cohort.table.notices, *cohort.notices, *notes]
    result["notices"] = list(dict.fromkeys(notices))
    return json.dumps(_plain(result), indent=2, allow_nan=False)
