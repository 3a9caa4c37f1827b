"""Restricted means, and their differences from the reference group."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.step import LIMITS, Step, fill, lines, literal
from survdash.sections import effects
from survdash.sections.shared.means import estimates

_DIFFERENCES = "Restricted mean minus that of the reference group"
_PYTHON = r"""
print("\n@title")
means = se.compare_restricted_means(
    outcome(d), d["group"], @horizon, start=@start, reference=@reference, conf_level=LEVEL
)
for g, row in means.to_frame().set_index("group").iterrows():
    show(label("group", g), row[["estimate", "conf_low", "conf_high"]])
"""
_PYTHON_DIFFERENCES = r"""
print("\n@title")
for g, row in means.differences().set_index("group").iterrows():
    show(label("group", g), row[["estimate", "conf_low", "conf_high", "p_value"]])
"""
_R = """
heading("@title")
start <- @start
horizon <- @horizon
means <- sapply(groups, function(g) {
@rows
  fit <- survfit(y ~ 1, p, timefix = FALSE)
  # R would carry the curve on flat past follow-up, where the dashboard gives no estimate.
  if (horizon > max(fit$time) * (1 + 1.5e-8) && min(fit$surv) > 0) return(c(NA, NA))
  if (horizon < min(fit$time)) return(c(horizon - start, 0))
  summary(fit, rmean = horizon)$table[c("rmean", "se(rmean)")] - c(start, 0)
})
for (g in groups) {
  m <- means[, g]
  show(label("group", g), estimate = m[1], conf_low = max(m[1] - z * m[2], 0),
       conf_high = min(m[1] + z * m[2], horizon - start))
}
"""
_R_FROM_START = """\
  # Among those event-free at the start. R's area counts from 0, so the start is taken off below.
  p <- subset(patients(g), time > start * (1 + 1.5e-8))
  if (@nobody) return(c(NA, NA))"""
_R_DIFFERENCES = """
heading("@title")
for (g in setdiff(groups, @reference)) {
  gap <- means[1, g] - means[1, @reference]
  error <- sqrt(means[2, g]^2 + means[2, @reference]^2)
  error[error == 0] <- NA
  show(label("group", g), estimate = gap, conf_low = gap - z * error, conf_high = gap + z * error,
       p_value = 2 * pnorm(-abs(gap / error)))
}
"""


def restricted_means(cohort: Cohort, plan: Plan, _: CleanData) -> Step:
    horizon = effects.effect_times(cohort, plan).horizon
    level = plan.methods.conf_level
    means = estimates.restricted_means(cohort, plan.effects.start or None, horizon, level)
    title = f"Restricted mean from {means.start:.7g} to {horizon:.7g}"
    start, reference = literal(means.start), cohort.labels.index(cohort.reference) + 1
    shared = {"title": title, "horizon": literal(horizon), "reference": reference}
    nobody = (
        "nrow(p) == 0" if cohort.data.entry is None else "!any(p$entry <= start * (1 + 1.5e-8))"
    )
    rows = fill(_R_FROM_START, nobody=nobody) if means.start else "  p <- patients(g)"
    python = fill(_PYTHON, **shared, start=start if means.start else None)
    r = fill(_R, **shared, start=start, rows=rows)
    printed = f"{title}\n{lines(cohort.labels, means.to_frame(), *LIMITS)}"
    if len(cohort.labels) > 1:
        gaps = means.differences()
        python += fill(_PYTHON_DIFFERENCES, title=_DIFFERENCES)
        r += fill(_R_DIFFERENCES, title=_DIFFERENCES, reference=reference)
        printed += f"\n{_DIFFERENCES}\n{lines(gaps['group'], gaps, *LIMITS, 'p_value')}"
    return Step(python, r, printed)
