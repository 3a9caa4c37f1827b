"""Load the typed columns of an SPSS, Stata, SAS or Parquet file. Runs isolated."""

from __future__ import annotations

import io
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.files.formats.declared_times import DAY, Scale, as_times, declared_scale
from survdash.intake.files.formats.isolation import Progress
from survdash.intake.files.formats.package_text import BYTE_FOR_BYTE, decode_texts

XPORT_RECORD_BYTES = 80
# Up to Stata 13, whose format is 117, a file has no stated encoding.
_UNICODE_STATA = re.compile(rb"<stata_dta><header><release>(?!117)")
_READERS = {
    "SPSS": "read_sav",
    "Stata": "read_dta",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}


@dataclass(frozen=True)
class Records:
    columns: Any  # an Arrow table
    labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    # The codes that the file declares missing, in words. They are already empty in `columns`.
    missing: dict[str, str] = field(default_factory=dict)
    # Columns of dates that are stored as a week, month, quarter or half-year.
    by_period: tuple[str, ...] = ()
    # Set when the file's own encoding was not used.
    encoding: str | None = None


def load_records(content: bytes, kind: str, encoding: str | None, progress: Progress) -> Records:
    if kind == "Parquet":
        return _parquet(content, progress)
    # A transport file does not state its number of rows, so this is the only sign.
    if kind == "SAS transport" and len(content) % XPORT_RECORD_BYTES:
        raise InputError("The SAS transport file has been cut short. Save or download it again.")
    from pyreadstat import ReadstatError

    if not encoding and (kind != "Stata" or _UNICODE_STATA.match(content)):
        # The file's own encoding may be absent or untrue.
        with suppress(UnicodeDecodeError, ReadstatError):
            return _package(content, kind, None, progress)
    return _decoded(_package(content, kind, BYTE_FOR_BYTE, progress), encoding)


def _parquet(content: bytes, progress: Progress) -> Records:
    from pyarrow import parquet

    file = parquet.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
    about = file.metadata
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    limits.check_shape(max(about.num_rows, sum(g.num_rows for g in groups)), about.num_columns)
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    batches, size, n_rows = [], 0, 0
    # Repeated values are stored once, so the stated size can be far too small.
    for batch in file.iter_batches(batch_size=16_384, use_threads=False):
        batch.validate(full=True)
        size, n_rows = size + batch.nbytes, n_rows + batch.num_rows
        limits.check_unpacked(size)
        batches.append(batch)
        progress(min(1, n_rows / about.num_rows))
    _require_all_rows(n_rows, about.num_rows)
    return Records(pa.Table.from_batches(batches, file.schema_arrow))


def _package(content: bytes, kind: str, encoding: str | None, progress: Progress) -> Records:
    import pyreadstat

    read = getattr(pyreadstat, _READERS[kind])
    declared = {"user_missing": True} if kind == "SPSS" else {}
    options = {"encoding": encoding, "disable_datetime_conversion": True}
    _, about = read(io.BytesIO(content), metadataonly=True, **options, **declared)
    limits.check_shape(about.number_rows or 0, about.number_columns)
    progress(0.2)
    most = min(limits.MAX_ROWS, limits.MAX_CELLS // about.number_columns) + 1
    frame, _ = read(io.BytesIO(content), row_limit=0 if about.number_rows else most, **options)
    limits.check_shape(*frame.shape)
    _require_all_rows(len(frame), about.number_rows or 0)
    columns, labels, missing, by_period = {}, dict(about.variable_value_labels), {}, []
    for name, cells in frame.items():
        stored, scale = about.readstat_variable_types[name], None
        if stored != "string":
            scale = declared_scale(kind, about.original_variable_types[name])
        if scale:
            columns[name] = as_times(cells.to_numpy(float, na_value=np.nan), scale)
            labels.pop(name, None)
            by_period += [name] if scale.periods else []
        else:
            single = stored == "float" and cells.dtype == float
            columns[name] = pa.array(cells.astype("float32") if single else cells, from_pandas=True)
        if spans := about.missing_ranges.get(name):
            missing[name] = ", ".join(_codes(span, scale) for span in spans)
    return Records(pa.table(columns), labels, missing, tuple(by_period))


def _decoded(records: Records, encoding: str | None) -> Records:
    """Records that were read byte for byte, with their text in this or the likeliest encoding."""
    names, columns = records.columns.column_names, records.columns.columns
    distinct = {
        at: column.drop_null().unique()
        for at, column in enumerate(columns)
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
    }
    texts = [*names, *records.missing.values()]
    for labels in records.labels.values():
        texts += [text for text in (*labels, *labels.values()) if isinstance(text, str)]
    for values in distinct.values():
        texts += values.to_pylist()
    meanings, encoding = decode_texts(texts, encoding)

    def said(text: Any) -> Any:
        return meanings.get(text, text)

    for at, values in distinct.items() if meanings else ():
        decoded = pa.array(map(said, values.to_pylist()), pa.string())
        columns[at] = decoded.take(pc.index_in(columns[at], values))
    return Records(
        pa.table(columns, names=list(map(said, names))),
        {
            said(name): {said(code): said(label) for code, label in labels.items()}
            for name, labels in records.labels.items()
        },
        {said(name): said(codes) for name, codes in records.missing.items()},
        tuple(map(said, records.by_period)),
        encoding,
    )


def _require_all_rows(n_read: int, n_stated: int) -> None:
    if n_read < n_stated:
        raise InputError(
            f"The file should have {n_stated:,} rows but has {n_read:,}, so it is damaged or "
            "cut short. Save or download it again."
        )


def _codes(span: dict[str, Any], scale: Scale | None) -> str:
    low, high = (_bound(span[end], scale) for end in ("lo", "hi"))
    if low is None or high is None:
        return f"{low} and above" if low else f"{high} and below" if high else "all"
    return low if low == high else f"{low} to {high}"


def _bound(code: float | str, scale: Scale | None) -> str | None:
    """None for SPSS's LO and HI."""
    if isinstance(code, str):
        return code_text(code)
    if not abs(code) < 1e300:
        return None
    # A code such as -9 or 999 was typed as a number, even in a column of dates.
    if scale and scale.zero is not None and code * scale.step >= DAY:
        return str(as_times(np.array([code]), scale)[0]).removesuffix(" 00:00:00")
    return code_text(code)


def code_text(code: object) -> str:
    return code.strip() if isinstance(code, str) else str(code).removesuffix(".0")
