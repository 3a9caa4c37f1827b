"""Cumulative incidence and Gray's test."""

from __future__ import annotations

from survdash.cohort.cohort import ALL_PATIENTS, Cohort
from survdash.plan import Plan
from survdash.render.scripts.curves import report_times
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.opening import engine_data, r_times
from survdash.render.scripts.step import LIMITS, Step, fill, line, lines, literals
from survdash.sections.competing import estimates

_ANY_CAUSE = 'rows["cause"] > 0'
_PYTHON = r"""
print("\nCumulative incidence")
for g in [@groups]:
    rows = patients(g)
    data = @data
    cause = pd.Categorical(rows["cause"].where(rows["cause"] > 0), [@causes])
    curves = se.cumulative_incidence(data, cause, conf_type="@conf_type", conf_level=LEVEL)
    for k, curve in curves.items():
        name = label("group", g) + ", " + label("cause", k)
        for _, row in curve.at([@times]).iterrows():
            show(name, row[["time", "estimate", "conf_low", "conf_high"]])
"""
_R = """
heading("Cumulative incidence")
for (g in c(@groups)) {
  p <- patients(g)
  fit <- survfit(Surv(@response, factor(cause, c(0, @causes))) ~ 1, p, id = seq_len(nrow(p)),
                 conf.type = "@conf_type", conf.int = LEVEL, timefix = FALSE)
  for (k in c(@causes)) for (t in c(@times)) {
    curve <- cbind(fit$pstate[, k + 1], fit$lower[, k + 1], fit$upper[, k + 1])
    f <- rbind(0, curve)[1 + sum(fit$time <= t * (1 + 1.5e-8)), ]
    # The dashboard's limits are 0 at an incidence of 0, and it has none at an incidence of 1.
    if (f[1] == 0) f[] <- 0 else if (f[1] > 1 - 1e-12) f[2:3] <- NA
    if (t > max(p$time) * (1 + 1.5e-8) && min(fit$pstate[, 1]) > 1e-12) f[] <- NA  # past follow-up
    show(c(label("group", g), ", ", label("cause", k)), time = t, estimate = f[1], conf_low = f[2],
         conf_high = f[3])
  }
}
"""
_PYTHON_GRAY = r"""
print("\nGray's test")
rows = @rows
data = @data
tests = se.gray_test(data, rows["cause"], rows["group"]@strata)
for k in [@causes]:
    test = tests[k]
    show(label("cause", k), {"statistic": test.statistic, "df": test.df, "p_value": test.p_value})
"""
_R_GRAY = """
heading("Gray's test")
if (requireNamespace("cmprsk", quietly = TRUE)) {
  tests <- with(@rows, cmprsk::cuminc(time, cause, group@strata))$Tests
  for (k in c(@causes)) {
    test <- tests[as.character(k), ]
    # cuminc gives -1 if a group is never at risk beside another. The dashboard leaves it out.
    if (test["stat"] < 0) test[] <- NA
    show(label("cause", k), statistic = test["stat"], df = test["df"],
         p_value = pchisq(test["stat"], test["df"], lower.tail = FALSE))
  }
} else {
  cat('  Skipped, because it needs the package cmprsk: install.packages("cmprsk")\\n')
}
"""


def incidence(cohort: Cohort, plan: Plan, _: CleanData) -> Step:
    if cohort.cause is None:
        return Step()
    times = report_times(cohort, plan, plan.competing.report_times)
    causes = estimates.cause_labels(cohort)
    groups: dict[int, str | None] = dict(enumerate(cohort.labels, 1))
    if len(groups) > 1 and estimates.shown_curves(cohort, plan)[0].group is None:
        groups[0] = None
    printed = "Cumulative incidence\n"
    for group in groups.values():
        for cause in causes:
            values = estimates.incidence(cohort, plan.methods, group)[cause].at(times)
            name = f"{group or ALL_PATIENTS}, {cause}"
            printed += lines([name] * len(times), values, "time", *LIMITS)
    shared = {
        "groups": literals(groups),
        "causes": literals(range(1, len(causes) + 1)),
        "times": literals(times),
        "conf_type": plan.methods.conf_type,
    }
    return Step(
        fill(_PYTHON, **shared, data=engine_data(cohort, _ANY_CAUSE)),
        fill(_R, **shared, response=r_times(cohort)),
        printed,
    )


def gray(cohort: Cohort, plan: Plan, data: CleanData) -> Step:
    if cohort.cause is None or len(cohort.labels) < 2:
        return Step()
    strata = tuple(dict.fromkeys(plan.competing.strata))
    tests, causes = estimates.gray(cohort, strata), estimates.cause_labels(cohort)
    tested = {code: cause for code, cause in enumerate(causes, 1) if tests[cause].df}
    if not tested:
        return Step.left_out("Gray's test")
    if strata:
        data.add_strata("gray_stratum", strata, "Gray's test")
    python = fill(
        _PYTHON_GRAY,
        rows='d.dropna(subset="gray_stratum")' if strata else "d",
        data=engine_data(cohort, _ANY_CAUSE),
        strata=', strata=rows["gray_stratum"]' if strata else "",
        causes=literals(tested),
    )
    r = fill(
        _R_GRAY,
        rows="subset(d, !is.na(gray_stratum))" if strata else "d",
        strata=", gray_stratum" if strata else "",
        causes=literals(tested),
    )
    printed = "Gray's test\n"
    for cause in tested.values():
        test = tests[cause]
        printed += line(cause, statistic=test.statistic, df=test.df, p_value=test.p_value)
    return Step(python, r, printed)
