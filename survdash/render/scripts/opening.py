"""How each script starts: reading the files, printing a line, and counting the patients."""

from __future__ import annotations

from survdash import __version__
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.render.scripts.step import DIGITS, Step, fill, line, literal

_PYTHON = r'''
"""Works out the main numbers of survdash @version again. Compare with dashboard.txt."""

import sys
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd

import survengine as se

LEVEL = @level
DIGITS = @digits

here = Path(__file__).parent
d = pd.read_csv(here / "data.csv")@counts
labels = pd.read_csv(here / "labels.csv", dtype=str, keep_default_na=False)
labels = {(column, code): unquote(text) for column, code, text in labels.to_numpy()}
groups = range(1, @groups + 1)
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(encoding="utf-8")


def label(column, code):
    return labels[column, str(code)]


def show(name, numbers):
    cells = (f"{k}={v:.{DIGITS}g}" if np.isfinite(v) else f"{k}=NA" for k, v in numbers.items())
    print(f"  {name}:", "  ".join(cells))


def patients(g):
    return d if g == 0 else d[d["group"] == g]


def outcome(rows):
    return @outcome


print("\nPatients and events")
for g in groups:
    data = outcome(patients(g))
    show(label("group", g), {"n": data.n, "events": data.n_events})
'''
_R = r"""
# Works out the main numbers of survdash @version again. Compare with dashboard.txt.
library(survival)

LEVEL <- @level
DIGITS <- @digits
z <- qnorm((1 + LEVEL) / 2)

# The data lie beside this script, whether source() or Rscript runs it.
script <- c(rev(unlist(lapply(sys.frames(), function(frame) frame$ofile))),
            sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), "check.R")[1]
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
d <- read.csv(file.path(here, "data.csv"), colClasses = "numeric")@counts
@outcome
labels <- read.csv(file.path(here, "labels.csv"), header = FALSE, skip = 1, encoding = "UTF-8",
                   colClasses = "character", na.strings = character())
groups <- 1:@groups

label <- function(column, code) URLdecode(labels$V3[labels$V1 == column & labels$V2 == code])
heading <- function(text) cat("\n", text, "\n", sep = "")
show <- function(.name, ...) {
  x <- vapply(list(...), as.numeric, 0)
  cells <- paste0(names(x), "=", ifelse(is.finite(x), sprintf("%.*g", DIGITS, x), "NA"))
  # Labels are written as the UTF-8 bytes that they are, whatever the locale.
  writeLines(c("  ", .name, ": ", paste(cells, collapse = "  "), "\n"), sep = "", useBytes = TRUE)
}
patients <- function(g) if (g == 0) d else d[d$group == g, ]

heading("Patients and events")
for (g in groups) show(label("group", g), n = nrow(patients(g)), events = sum(patients(g)$event))
"""
_R_COUNTS = """
# A row for each patient: R's case weights are not counts under Efron's method or in survdiff.
d <- d[rep(seq_len(nrow(d)), d$count), ]"""
_R_BOUNDS = """\
d$event <- !is.na(d$upper)
d$y <- Surv(ifelse(d$lower == 0 & d$event & d$upper > 0, NA, d$lower), d$upper, type = "interval2")\
"""


def engine_data(cohort: Cohort, event: str = 'rows["event"]') -> str:
    """Python that turns the data frame `rows` into the engine's data."""
    weight = "" if cohort.follow_up.weight is None else ', weight=rows["count"]'
    if cohort.intervals is not None:
        return f'se.IntervalData(rows["lower"], rows["upper"].fillna(np.inf){weight})'
    entry = "" if cohort.data.entry is None else ', entry=rows["entry"]'
    return f'se.SurvivalData(rows["time"], {event}{entry}{weight})'


def r_times(cohort: Cohort) -> str:
    """The first arguments of Surv."""
    return "time" if cohort.data.entry is None else "entry, time"


def opening(cohort: Cohort, plan: Plan) -> Step:
    shared = {
        "version": __version__,
        "level": literal(plan.methods.conf_level),
        "digits": DIGITS,
        "groups": len(cohort.labels),
    }
    counted = cohort.follow_up.weight is not None
    exact = cohort.intervals is None
    response = f"d$y <- with(d, Surv({r_times(cohort)}, event))" if exact else _R_BOUNDS
    nobody_dropped = '\nd = d[d["count"] > 0]' if counted else ""
    parts = cohort.interval_groups or cohort.groups
    return Step(
        fill(_PYTHON, **shared, counts=nobody_dropped, outcome=engine_data(cohort)),
        fill(_R, **shared, counts=_R_COUNTS if counted else "", outcome=response),
        "Patients and events\n"
        + "".join(line(label, n=part.n, events=part.n_events) for label, part in parts.items()),
    )
