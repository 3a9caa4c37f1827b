"""Confidence limits for a probability, on the scale that the user chose."""

from __future__ import annotations

import math

import numpy as np

from survengine._base import FloatArray

CONF_TYPES = ("plain", "log", "log-log")


def probability_limits(
    survival: FloatArray,
    margin: FloatArray,
    conf_type: str,
    out: tuple[FloatArray, FloatArray] | tuple[None, None] = (None, None),
) -> tuple[FloatArray, FloatArray]:
    """Limits for S, given the margin of error of log S, which may be the second of `out`."""
    low, high = out
    if conf_type == "plain":
        low = np.maximum(survival * (1 - margin), 0, out=low)
        return low, np.minimum(survival * (1 + margin), 1, out=high)
    if conf_type == "log":
        factor = np.exp(margin, out=high)
        low = np.divide(survival, factor, out=low)
        return low, np.minimum(np.multiply(survival, factor, out=high), 1, out=high)
    # In base 2, whose powers take half the time.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_survival = np.log2(survival)
        power = margin / log_survival
    power[survival >= 1] = 0
    power *= -1 / math.log(2) ** 2
    np.exp2(power, out=power)
    low = np.exp2(np.multiply(log_survival, power, out=low), out=low)
    return low, np.exp2(np.divide(log_survival, power, out=high), out=high)
