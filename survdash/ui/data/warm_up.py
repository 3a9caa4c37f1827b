"""Load what the first curve needs while the user is still looking for a file."""

from __future__ import annotations

from functools import cache
from typing import Any

import streamlit as st

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.render.screen import SCREEN_CONFIG, screen_figure
from survdash.sections.blocks.chart import Chart

_ROWS = b"time,status,arm\n1,1,A\n2,0,A\n3,1,A\n2,1,B\n4,0,B\n5,1,B\n"
_HIDDEN = "<style>:has(> .st-key-sd-warm-up), .st-key-sd-warm-up { display: none; }</style>"


@cache
def _figure() -> dict[str, Any]:
    # Imported here, so that the page is already drawn by then.
    from survdash.sections.curves import curves_section

    table = read_table(_ROWS, "warm-up.csv")
    plan = suggest(table, Plan()).plan.changed("grouping.columns", ("arm",))
    blocks = curves_section(build_cohort(table, plan), plan).blocks
    return screen_figure(next(block for block in blocks if isinstance(block, Chart)), plan.style)


def warm_up() -> None:
    """Call it last on the page. A browser fetches Plotly, over 4 MB, only for its first chart."""
    if "warmed_up" in st.session_state:
        return
    st.session_state["warmed_up"] = True
    st.html(_HIDDEN)
    with st.container(key="sd-warm-up"):
        st.plotly_chart(_figure(), theme=None, config=SCREEN_CONFIG, key="warm-up")
