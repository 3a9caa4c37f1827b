"""Times of day and their zones."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.intake.cells.dates.fields import Fields
from survdash.intake.cells.dates.names import ZONES
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.spelling import Texts
from survdash.intake.ledger import Mask

SECONDS_PER_DAY = 86_400

# The ending keeps the year of 01OCT20:09:30:00 from passing for an hour.
_CLOCK_START = r"[ :_T日]\d\d?(?::\d\d(?::\d\d)?(?:[^:\d]|$)| ?[AaPp]\.?[Mm]\.?$)"
_CLOCK = (
    r"^[ :_t日](?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"[\s\pZ]*(?:(?P<half>[ap])\.? ?m\.?|uhr|h|hrs)? *(?P<zone>z|utc|[a-z]{2,3}t)? *"
    r"(?:(?P<sign>[-+])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?$"
)


def split_clock(texts: Texts) -> tuple[Texts, Texts]:
    """Each text as its day and its time of day, which is empty where there is none."""
    texts = pa.concat_arrays([texts.cast(pa.large_string())])
    _, bounds, characters = texts.buffers()
    starts = np.frombuffer(bounds, dtype=np.int64, count=len(texts) + 1)
    cuts = pc.find_substring_regex(texts, _CLOCK_START).to_numpy()
    # Arrow cannot slice each text at its own place, but the same bytes can be given new bounds.
    halves = np.repeat(starts, 2)[:-1]
    halves[1::2] = np.where(cuts <= 0, starts[1:], starts[:-1] + cuts)
    pieces = pa.LargeStringArray.from_buffers(2 * len(texts), pa.py_buffer(halves), characters)
    days = 2 * np.arange(len(texts))
    return pieces.take(days), pieces.take(days + 1)


def read_clocks(texts: Texts) -> tuple[Numbers, Numbers, Mask]:
    """Seconds since midnight, seconds ahead of UTC (NaN if not given), and which are unreadable."""
    encoded = texts.dictionary_encode()
    fields = Fields(pc.ascii_lower(encoded.dictionary), _CLOCK)
    hour = fields.number("hour")
    minute, second, hours, minutes = (
        np.nan_to_num(fields.number(name)) for name in ("minute", "second", "hours", "minutes")
    )
    half = fields.looked_up("half", {"a": 0, "p": 12})
    valid = (minute < 60) & (second < 61) & ~((half == 0) & (hour > 12))
    seconds = np.where(np.isnan(half), hour, hour % 12 + half) * 3600 + minute * 60 + second
    valid &= (seconds <= SECONDS_PER_DAY) & (hour <= 24)
    offset = fields.looked_up("sign", {"+": 1, "-": -1}) * (hours * 3600 + minutes * 60)
    offset = np.where(np.isnan(offset), fields.looked_up("zone", ZONES) * 3600, offset)
    unreadable = ~valid & (pc.binary_length(encoded.dictionary).to_numpy() > 0)
    codes = encoded.indices.to_numpy()
    return seconds[codes], offset[codes], unreadable[codes]
