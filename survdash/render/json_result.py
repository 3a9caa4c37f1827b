"""The JSON that `survdash analyze --json` prints. Its keys are public; see docs/command-line.md."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import orjson
import pandas as pd

from survdash import __version__
from survdash.cohort.cohort import Cohort
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence

_ROWS_AT_ONCE = 10_000
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")


def _plain(value: Any) -> Any:
    if value is pd.NA:
        return None
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    # An argument of the command may hold bytes that are not text.
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _rows(values: pd.DataFrame) -> orjson.Fragment:
    """A line for each row, written in runs, because a curve can have a million steps."""
    names, runs = list(map(str, values.columns)), []
    for start in range(0, len(values), _ROWS_AT_ONCE):
        run = values.iloc[start : start + _ROWS_AT_ONCE]
        rows = zip(*(column.tolist() for _, column in run.items()), strict=True)
        lines = (orjson.dumps(dict(zip(names, row, strict=True)), _plain) for row in rows)
        runs.append(b",\n".join(lines))
    return orjson.Fragment(b"[\n%b]" % b",\n".join(runs) if runs else b"[]")


def _notes(section: Section) -> list[str]:
    return [b.text for b in section.blocks if isinstance(b, Note) and b.kind != "hint"]


def _analysis(key: str, section: Section) -> dict[str, Any]:
    tables = [
        {"name": table.name, "title": table.title, "rows": _rows(table.values)}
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
    # orjson writes NaN and infinity as null.
    text = orjson.dumps(_plain(result), option=orjson.OPT_INDENT_2).decode()
    # Escaped, it reads the same whatever the console's encoding.
    return text if text.isascii() else _BEYOND_ASCII.sub(lambda m: json.dumps(m[0])[1:-1], text)
