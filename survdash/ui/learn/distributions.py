"""The Distributions lesson's sliders, and its grid of five panels and their formulas."""

from __future__ import annotations

from functools import cache

import streamlit as st

from survdash.plan.display import Style
from survdash.plan.lessons.distributions import LAST_TIME, PARAMETERS, SLIDERS, DistributionChoices
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Chart
from survdash.sections.learn.distributions import Reading, distribution_section, formulas, read
from survdash.ui import controls, show, show_section
from survdash.ui.learn import layout
from survdash.ui.learn.lesson import Lesson

AIM = "Five functions describe one distribution of event times, and any one gives the other four."
_LABELS = {
    "meanlog": "Mean of ln t (meanlog)",
    "sdlog": "SD of ln t (sdlog)",
    "mu": "Location (mu)",
    "sigma": "Scale (sigma)",
    "Q": "Shape (Q)",
}
_AXES = {"fixed": "Keep still", "fitted": "Fit the curves"}


@cache
def _family_names() -> dict[str, str]:
    laws = (read(DistributionChoices(family=family)).law for family in SLIDERS)
    return {law.family: words.capitalised(law.label) for law in laws}


def draw_choices(lesson: Lesson[DistributionChoices]) -> None:
    def change_family(family: str) -> None:
        # A shape means something else in each family, so none is carried over.
        lesson.update(family=family, **dict.fromkeys(PARAMETERS))

    family = lesson.choices.family
    controls.select_value("Family", "distribution:family", family, _family_names(), change_family)
    for name, slider in SLIDERS[family].items():
        label = "Mean (1/rate)" if family == "exponential" else _LABELS.get(name, name.title())
        bound = lesson.bound(name)
        st.slider(label, slider.low, slider.high, step=slider.step, format="%g", **bound)
    st.slider("Marked time t", 0.0, LAST_TIME, step=0.5, format="%g", **lesson.bound("time"))
    st.slider("Prediction interval", 50, 99, format="%d%%", **lesson.bound("level"))
    lesson.select("Axes", "axes", _AXES)


def draw_answer(choices: DistributionChoices) -> None:
    reading = read(choices)
    key, *blocks = distribution_section(choices, reading).blocks
    layout.blocks([key], keyed=True)
    charts = [block for block in blocks if isinstance(block, Chart)]
    cells = st.container(key="sd-panels").columns(len(charts) + 1, gap="xsmall")
    for cell, chart in zip(cells, charts, strict=False):
        with cell:
            show_section.chart(chart, Style())
    with cells[-1]:
        _links(reading)
    with st.container(key="sd-own-formula"):
        st.markdown(rf"$\displaystyle {formulas.own_formula(reading)}$")
        if symbols := formulas.key_to_symbols(reading):
            show.caption(symbols)
    layout.blocks(blocks[len(charts) :])
    layout.offer_export(charts)


def _links(reading: Reading) -> None:
    lines = [f"**At t = {words.trimmed(reading.time)}**"]
    lines += [f"${line}$" for line in formulas.links(reading)]
    with st.container(key="sd-links"):
        st.markdown("  \n".join(lines))
