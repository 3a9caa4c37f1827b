"""From an SPSS, Stata, SAS or Parquet file, whose columns have names and types, to a table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from survdash.errors import InputError
from survdash.intake.cells.spelling import MISSING
from survdash.intake.files.column_types import type_columns, whole_if_possible
from survdash.intake.files.formats.isolation import Progress, isolated
from survdash.intake.files.formats.record_loading import code_text, load_records
from survdash.intake.files.names import unique_names
from survdash.intake.table import Contents
from survdash.notices import Notice
from survdash.plan.reading import Reading

NAMED = 5
_NOT_KNOWN = re.compile(
    r"unknown|unk|missing( data| value)?|not (known|recorded|applicable|stated|reported|done)"
    r"|no (data|answer)|don.?t know|refused|unbekannt|fehlend|inconnu|manquant|desconocido"
)


def duration_notice(column: str) -> Notice:
    return Notice(
        "hours_as_days", f'Hours and minutes in column "{column}" are read as days: 36:00 is 1.5.'
    )


def read_records(content: bytes, kind: str, reading: Reading, progress: Progress) -> Contents:
    records = isolated(
        load_records,
        content,
        kind,
        reading.encoding,
        progress=lambda share: progress(0.8 * share),
        failure=f"The {kind} file cannot be read. It may be damaged or cut short, or its text may "
        "need another encoding. Save it again, or export the data as CSV.",
    )
    if not records.columns.num_rows:
        raise InputError("The file has no rows of data. Choose a file with a row for each patient.")
    notices: list[Notice] = []
    if records.encoding and not reading.encoding:
        notices.append(
            Notice(
                "encoding_guessed",
                f"The file's text is read as {records.encoding}. "
                "If letters look wrong, choose another encoding.",
            )
        )
    if records.missing:
        declared = [f'{codes} in "{name}"' for name, codes in records.missing.items()]
        notices.append(
            Notice(
                "declared_missing",
                f"Codes that the file declares missing are empty: {_some(declared)}.",
            )
        )
    if periods := [f'"{name}"' for name in records.by_period]:
        notices.append(
            Notice(
                "dates_by_period",
                "Dates stored as a week, month, quarter or half-year are read as its first day: "
                f"{_some(periods)}.",
            )
        )
    stored = records.columns.column_names
    columns, texts, value_codes = dict[str, Any](), dict[str, Any](), dict[str, dict[str, str]]()
    for at, name in enumerate(unique_names(stored, notices)):
        values = columns[name] = _plain(name, records.columns.column(at), notices)
        if labels := records.labels.get(stored[at]):
            columns[name], codes = _labelled(name, values, labels, notices)
            value_codes |= {name: codes} if codes else {}
        if isinstance(columns[name], pa.Array):
            texts[name] = values
    progress(0.9)
    typed = type_columns(texts, reading.decimal)
    columns |= typed.columns
    if unread := [f'"{name}"' for name, values in columns.items() if values is None]:
        notices.append(
            Notice(
                "columns_unread", f"Columns of lists or binary data are left out: {_some(unread)}."
            )
        )
    frame = pd.DataFrame(
        {name: values for name, values in columns.items() if values is not None},
        index=pd.Index(np.arange(records.columns.num_rows) + 1),
        copy=False,
    )
    return Contents(
        frame=frame,
        reading=Reading(encoding=records.encoding, decimal=typed.decimal),
        notices=(*notices, *typed.notices),
        value_codes=value_codes,
        unknowns=typed.unknowns,
    )


def _some(items: list[str]) -> str:
    more = f" and {len(items) - NAMED:,} more" if len(items) > NAMED else ""
    return "; ".join(items[:NAMED]) + more


def _plain(name: str, column: Any, notices: list[Notice]) -> Any:
    """Numbers and dates as a numpy array, text as an Arrow array, and None for anything else."""
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind = column.type
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        local = pc.local_timestamp(column) if getattr(kind, "tz", None) else column
        return local.cast(pa.timestamp("us"), safe=False).to_numpy()
    if pa.types.is_time(kind):
        column = column.cast(pa.time64("us"), safe=False).cast(pa.int64()).cast(pa.duration("us"))
    if pa.types.is_duration(column.type):
        notices.append(duration_notice(name))
        return whole_if_possible(column.to_numpy() / np.timedelta64(1, "D"))
    if pa.types.is_float32(kind) or pa.types.is_decimal(kind):
        # By way of text, a stored 0.1 stays 0.1 and does not become 0.10000000149.
        column = column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_floating(column.type) or pa.types.is_integer(kind):
        numbers = column.cast(pa.float64(), safe=False).to_numpy()
        # A float would change a long record number.
        if not (pa.types.is_integer(kind) and (np.abs(numbers) >= 2**53).any()):
            return whole_if_possible(numbers)
    try:
        texts = column.cast(pa.string()).fill_null("").combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None
    return pc.ascii_upper(texts) if pa.types.is_boolean(kind) else texts


def _labelled(
    name: str, values: Any, labels: Mapping[Any, str], notices: list[Notice]
) -> tuple[Any, dict[str, str]]:
    """The column and each code's label; or a measurement with a few labels, still as numbers."""
    is_text = isinstance(values, pa.Array)
    if not is_text and values.dtype.kind == "M":
        return values, {}
    known = {code_text(code): label.strip() for code, label in labels.items() if label.strip()}
    cells = pc.if_else(pc.equal(values, ""), None, values).to_pandas() if is_text else values
    positions, distinct = pd.factorize(cells, sort=True)
    codes = [code_text(code) for code in distinct.tolist()]
    used = {code: known[code] for code in codes if code in known}
    gaps = {code: label for code, label in used.items() if _means_missing(label)}
    n_named = len(used) - len(gaps)
    if used and (is_text or len(codes) - len(used) <= n_named):
        shown = [known.get(code, code) for code in codes]
        counts = Counter(shown)
        shown = [s if counts[s] == 1 else f"{s} ({c})" for s, c in zip(shown, codes, strict=True)]
        column = pd.Categorical.from_codes(positions, categories=pd.Index(shown, dtype="str"))
        return column, known | dict(zip(codes, shown, strict=True))
    if gaps:
        values = np.where(np.isin(values, [float(code) for code in gaps]), np.nan, values)
        notices.append(
            Notice("labelled_missing", f'In column "{name}", {_pairs(gaps)} is read as missing.')
        )
    if n_named:
        kept = {code: label for code, label in used.items() if code not in gaps}
        notices.append(
            Notice(
                "labelled_number",
                f'In column "{name}", {_pairs(kept)} is read as a number, like the rest.',
            )
        )
    return values, {}


def _means_missing(label: str) -> bool:
    return label.lower() in MISSING or _NOT_KNOWN.fullmatch(label.lower()) is not None


def _pairs(labels: Mapping[str, str]) -> str:
    return _some([f'{code} ("{label}")' for code, label in labels.items()])
