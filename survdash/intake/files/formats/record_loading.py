"""Load the typed columns of an SPSS, Stata, SAS or Parquet file. Runs isolated."""

from __future__ import annotations

import io
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.files.formats.isolation import Progress

XPORT_RECORD_BYTES = 80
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
    # Set when the file's own encoding was not used.
    encoding: str | None = None


def load_records(content: bytes, kind: str, encoding: str | None, progress: Progress) -> Records:
    if kind == "Parquet":
        return _parquet(content, progress)
    # A transport file does not state its number of rows, so this is the only sign.
    if kind == "SAS transport" and len(content) % XPORT_RECORD_BYTES:
        raise InputError("The SAS transport file has been cut short. Save or download it again.")
    try:
        return _package(content, kind, encoding, progress)
    except UnicodeDecodeError:
        if encoding:
            raise
        return _package(content, kind, "cp1252", progress)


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
    _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding, **declared)
    limits.check_shape(about.number_rows or 0, about.number_columns)
    progress(0.2)
    most = min(limits.MAX_ROWS, limits.MAX_CELLS // about.number_columns) + 1
    frame, _ = read(
        io.BytesIO(content), encoding=encoding, row_limit=0 if about.number_rows else most
    )
    limits.check_shape(*frame.shape)
    _require_all_rows(len(frame), about.number_rows or 0)
    progress(0.8)
    for name, stored in about.readstat_variable_types.items():
        if stored == "float" and frame[name].dtype == float:
            frame[name] = frame[name].astype("float32")
    missing = {
        name: ", ".join(map(_codes, ranges)) for name, ranges in about.missing_ranges.items()
    }
    columns = pa.table({name: pa.array(frame[name], from_pandas=True) for name in frame})
    return Records(columns, about.variable_value_labels, missing, encoding)


def _require_all_rows(n_read: int, n_stated: int) -> None:
    if n_read < n_stated:
        raise InputError(
            f"The file should have {n_stated:,} rows but has {n_read:,}, so it is damaged or "
            "cut short. Save or download it again."
        )


def _codes(span: dict[str, Any]) -> str:
    low, high = code_text(span["lo"]), code_text(span["hi"])
    return low if low == high else f"{low} to {high}"


def code_text(code: object) -> str:
    return code.strip() if isinstance(code, str) else str(code).removesuffix(".0")
