"""The lesson's formulas as LaTeX. They only display: every value in them is the engine's."""

from __future__ import annotations

import math
from string import Template

from survdash.sections.blocks import words
from survdash.sections.learn.distributions.reading import Reading

_SYMBOLS = {"survival": "S", "density": "f", "hazard": "h"}
_LOG_NORMAL = r"1 - \Phi\left(\frac{\ln $t - $meanlog}{$sdlog}\right)"
# The function that is simplest to write for each family, and how it is written.
_OWN = {
    "exponential": ("survival", r"\exp(-$rate \cdot $t)"),
    "weibull": ("survival", r"\exp\left(-($t/$scale)^{$shape}\right)"),
    "gamma": (
        "density",
        r"\frac{$rate^{$shape} \cdot $t^{$shape - 1} \cdot \exp(-$rate \cdot $t)}{\Gamma($shape)}",
    ),
    "lognormal": ("survival", _LOG_NORMAL),
    "loglogistic": ("survival", r"\frac{1}{1 + ($t/$scale)^{$shape}}"),
    "gompertz": ("hazard", r"$rate \cdot \exp($shape \cdot $t)"),
    "inverse-gaussian": (
        "density",
        (
            r"\sqrt{\frac{$shape}{2 \pi \cdot $t^{3}}}"
            r" \exp\left(-\frac{$shape \cdot ($t - $mean)^{2}}"
            r"{2 \cdot $mean^{2} \cdot $t}\right)"
        ),
    ),
    "pareto": ("survival", r"(1 + $t/$scale)^{-$shape}"),
}
_INCOMPLETE_GAMMA = (
    r"P\left(\frac{1}{$Q^{2}}, \frac{\exp($Q \cdot (\ln $t - $mu)/$sigma)}{$Q^{2}}\right)"
)


def own_formula(reading: Reading) -> str:
    """The family's formula in names, then in numbers, then its value at the marked time."""
    function, formula = _own(reading)
    values = {"t": reading.time, **reading.law.parameters}
    names = {name: rf"\text{{{name}}}" for name in values} | {"t": "t"}
    numbers = {name: f"({v:.6g})" if v < 0 else f"{v:.6g}" for name, v in values.items()}
    steps = [f"{_SYMBOLS[function]}(t)", Template(formula).substitute(names)]
    if reading.time > 0:  # At 0 the value is a limit, which no substitution gives.
        steps.append(Template(formula).substitute(numbers))
    return " = ".join([*steps, _number(reading.at_marker[function])])


def key_to_symbols(reading: Reading) -> str:
    formula = _own(reading)[1]
    meanings = {
        r"\Phi": "Φ is the standard normal distribution function.",
        r"\Gamma": "Γ is the gamma function.",
        "P": "P(k, x) is the distribution function at x of a gamma with shape k and rate 1.",
    }
    return next((text for symbol, text in meanings.items() if symbol in formula), "")


def links(reading: Reading) -> tuple[str, ...]:
    """How each function follows from the others, with its value at the marked time."""
    at = {name: _number(value) for name, value in reading.at_marker.items()}
    return (
        rf"f = h \cdot S = {at['density']}",
        rf"F = \int_0^t f = {at['distribution_function']}",
        rf"S = 1 - F = e^{{-H}} = {at['survival']}",
        rf"h = f/S = {at['hazard']}",
        rf"H = \int_0^t h = {at['cumulative_hazard']}",
        rf"\text{{MRL}} = \int_t^\infty S \,/\, S(t) = {_number(reading.residual_life)}",
    )


def _own(reading: Reading) -> tuple[str, str]:
    if reading.law.family in _OWN:
        return _OWN[reading.law.family]
    q = reading.law.parameters["Q"]
    if q == 0:
        return "survival", Template(_LOG_NORMAL).safe_substitute(meanlog="$mu", sdlog="$sigma")
    return "survival", f"1 - {_INCOMPLETE_GAMMA}" if q > 0 else _INCOMPLETE_GAMMA


def _number(value: float) -> str:
    if math.isinf(value):
        return r"\infty"
    if value == 0 or 1e-4 <= value < 1e5:
        return words.number(value).replace(",", "{,}")
    digits, power = f"{value:.1e}".split("e")
    return rf"{digits} \cdot 10^{{{int(power)}}}"
