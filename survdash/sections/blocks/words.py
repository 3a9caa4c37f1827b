"""Numbers as a reader of a paper expects them. Every page and report rounds through here."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import pandas as pd

import survengine as se

NOT_ESTIMABLE = "not estimable"
NOT_REACHED = "not reached"
SIGNIFICANCE = 0.05
LARGEST_RATIO = 1e4

Format = Callable[[float], str]


def fixed(value: float, decimals: int = 2) -> str:
    if math.isnan(value):
        return NOT_ESTIMABLE
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{value:z,.{decimals}f}".replace("-", "−")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits; whole parts are never rounded away."""
    if value == 0 or not math.isfinite(value):
        return fixed(value, 0)
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}"))))
    if not -6 <= magnitude < 12:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    return fixed(value, max(digits - 1 - magnitude, 0))


def trimmed(value: float, digits: int = 6) -> str:
    """A number that the user typed or a file holds, without trailing zeros."""
    text = number(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def duration(value: float) -> str:
    """An estimated time: one decimal as journals print it, more when it is small."""
    if math.isnan(value):
        return NOT_REACHED
    if value < 10 or value >= 1e12:
        return trimmed(value, 3)
    return fixed(value, 0 if value % 1 == 0 else 1)


def bounded_ratio(value: float, show: Format = number) -> str:
    """A ratio past these bounds rests on next to no data, and its digits mean nothing."""
    if LARGEST_RATIO < value < math.inf:
        return f">{count(LARGEST_RATIO)}"
    return f"<{trimmed(1 / LARGEST_RATIO)}" if 0 < value < 1 / LARGEST_RATIO else show(value)


def count(value: float) -> str:
    return f"{round(value):,}"


def counted(value: float, noun: str) -> str:
    return f"{count(value)} {noun}{'' if value == 1 else 's'}"


def percent(value: float) -> str:
    """Rounding never claims all or none."""
    if math.isnan(value):
        return NOT_ESTIMABLE
    if 0 < value < 0.0005:
        return "<0.1%"
    if 0.9995 <= value < 1:
        return ">99.9%"
    return f"{fixed(100 * value, 1)}%"


def proportion(value: float) -> str:
    if 0 < value < 0.0005:
        return "<0.001"
    return ">0.999" if 0.9995 <= value < 1 else fixed(value, 3)


def p_number(p_value: float) -> str:
    """For a table cell. A value just under 0.05 is never rounded up to it."""
    if p_value < 0.001:
        return "< 0.001"
    if p_value > 0.99:
        return "> 0.99"
    if 0.0495 <= p_value < SIGNIFICANCE:
        return fixed(math.floor(p_value * 1e4) / 1e4, 4)
    return fixed(p_value, 3 if p_value < 0.1 else 2)


def p_text(p_value: float) -> str:
    text = p_number(p_value)
    return f"p {text}" if text[0] in "<>" or math.isnan(p_value) else f"p = {text}"


def ci_name(conf_level: float) -> str:
    return f"{trimmed(100 * conf_level)}% CI"


def shading(conf_level: float, whose: str = "") -> str:
    """A caption's sentence on confidence bands."""
    return f"Shading shows {whose}pointwise {trimmed(100 * conf_level)}% confidence intervals."


def limits(low: float, high: float, show: Format) -> str:
    if math.isnan(low) and math.isnan(high):
        return NOT_ESTIMABLE
    return f"{show(low)} to {show(high)}"


def with_limits(value: float, low: float, high: float, show: Format) -> str:
    """For a table cell: "31 (18 to not reached)"."""
    if math.isnan(value) and math.isnan(low) and math.isnan(high):
        return show(value)
    return f"{show(value)} ({limits(low, high, show)})"


def with_limits_column(rows: pd.DataFrame, show: Format, value: str = "estimate") -> list[str]:
    """Reads `conf_low` and `conf_high`, prefixed by the value's name where they have one."""
    prefix = f"{value}_" if f"{value}_conf_low" in rows else ""
    triples = zip(rows[value], rows[f"{prefix}conf_low"], rows[f"{prefix}conf_high"], strict=True)
    return [with_limits(*triple, show) for triple in triples]


def estimate_text(estimate: se.Estimate, show: Format, conf_level: float, unit: str = "") -> str:
    """For a sentence: "31 weeks (95% CI 18 to not reached)"."""
    value = show(estimate.value)
    if math.isnan(estimate.value) and math.isnan(estimate.conf_low):
        return value
    if unit and not math.isnan(estimate.value):
        value = f"{value} {unit.removesuffix('s') if value == '1' else unit}"
    return f"{value} ({ci_name(conf_level)} {limits(estimate.conf_low, estimate.conf_high, show)})"


def time_text(time: float, unit: str | None) -> str:
    """ "12 months", or "time 12" when the unit is unknown."""
    if unit is None:
        return f"time {trimmed(time, 4)}"
    return f"{trimmed(time, 4)} {unit.removesuffix('s') if time == 1 else unit}"


def in_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading


def listed(items: Iterable[str]) -> str:
    parts: Sequence[str] = list(items)
    return " and ".join(parts) if len(parts) < 3 else f"{', '.join(parts[:-1])} and {parts[-1]}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
