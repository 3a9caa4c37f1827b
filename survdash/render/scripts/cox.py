"""The adjusted Cox model."""

from __future__ import annotations

import pandas as pd

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.step import Step, fill, line, lines, literal, literals
from survdash.sections.shared.cox import columns
from survdash.sections.shared.cox.model import Term, adjusted_model

_PYTHON = r"""
print("\nCox model")
rows = d.dropna(subset=@needed)
# A category's first code is its reference. A number is divided by the step of its hazard ratio.
x = pd.DataFrame(index=rows.index)
@terms
fit = se.fit_cox(outcome(rows), x, ties="@ties"@strata, conf_level=LEVEL)
show("Complete cases", {"n": fit.n, "events": fit.n_events, "log_likelihood": fit.log_likelihood})
for _, row in fit.to_frame().iterrows():
    name = label(row["covariate"], "name")
    if row["level"] is not None:
        name += ", " + label(row["covariate"], row["level"])
    show(name, row[["hazard_ratio", "conf_low", "conf_high", "p_value"]])
"""
_R = """
heading("Cox model")
rows <- d[complete.cases(d[c(@needed)]), ]
# A category's first code is its reference. A number is divided by the step of its hazard ratio.
@terms
# Where the dashboard finds a hazard ratio not estimable, R may warn and print an extreme one.
fit <- coxph(y ~ @formula, rows, ties = "@ties",
             control = coxph.control(eps = 1e-11, iter.max = 100, timefix = FALSE))
show("Complete cases", n = fit$n, events = fit$nevent, log_likelihood = fit$loglik[2])
ratios <- summary(fit, conf.int = LEVEL)
for (column in names(fit$assign)) for (k in seq_along(fit$assign[[column]])) {
  i <- fit$assign[[column]][k]
  name <- label(column, "name")
  if (is.factor(rows[[column]])) name <- c(name, ", ", label(column, levels(rows[[column]])[k + 1]))
  show(name, hazard_ratio = ratios$conf.int[i, 1], conf_low = ratios$conf.int[i, 3],
       conf_high = ratios$conf.int[i, 4], p_value = ratios$coefficients[i, "Pr(>|z|)"])
}
"""


def _add_covariate(cohort: Cohort, plan: Plan, term: Term, column: str, data: CleanData) -> None:
    covariate = next(
        c for c in columns.further_covariates(cohort, plan.cox) if c.column == term.name
    )
    values = columns.read_covariate(cohort, covariate).values
    if not term.levels:
        data.add(column, values, "a number in the Cox model, in the file's unit; blank if missing")
        data.name(column, term.label)
        return
    # Categories that only incomplete rows have come after those in the model.
    levels = list(dict.fromkeys([*term.levels, *values.cat.categories]))
    codes = values.cat.set_categories(pd.Index(levels)).cat.codes
    data.add_codes(column, codes, "a category in the Cox model, with 1 as the reference")
    data.name(column, term.name, levels)


def _definitions(cohort: Cohort, term: Term, column: str) -> tuple[str, str]:
    """How the column enters the model, in Python and in R."""
    if not term.levels:
        per = literal(term.per)
        return f'rows["{column}"] / {per}', f"rows${column} / {per}"
    order = cohort.labels if term.is_groups else term.levels
    codes = literals(order.index(level) + 1 for level in term.levels)
    return (
        f'pd.Categorical(rows["{column}"].astype(int), [{codes}])',
        f"factor(rows${column}, c({codes}))",
    )


def cox_model(cohort: Cohort, plan: Plan, data: CleanData) -> Step:
    if not plan.cox.covariates and not columns.has_groups(cohort, plan.cox):
        return Step()
    model = adjusted_model(cohort, plan)
    fit, ratios = model.fit, model.fit.to_frame()
    if all(len(term.levels) == 1 for term in model.terms):
        return Step.left_out("Cox model")
    needed, fitted, python, r, names = [], [], [], [], []
    for place, term in enumerate(model.terms, int(not model.terms[0].is_groups)):
        column = "group" if term.is_groups else f"x{place}"
        needed.append(column)
        if not term.is_groups:
            _add_covariate(cohort, plan, term, column, data)
        if len(term.levels) == 1:
            comment = f"# {column} has only one category among the complete cases."
            python.append(comment)
            r.append(comment)
            ratios = ratios[ratios["covariate"] != term.name]
            continue
        in_python, in_r = _definitions(cohort, term, column)
        python.append(f'x["{column}"] = {in_python}')
        r.append(f"rows${column} <- {in_r}")
        fitted.append(column)
        title = cohort.group_title if term.is_groups else term.name
        names += [f"{title}, {level}" for level in term.levels[1:]] or [term.label]
    strata = ""
    if model.strata_columns:
        data.add_strata("cox_stratum", model.strata_columns, "the Cox model")
        needed.append("cox_stratum")
        fitted.append("strata(cox_stratum)")
        strata = ', strata=rows["cox_stratum"]'
    quoted, ties = ", ".join(f'"{column}"' for column in needed), plan.methods.ties
    return Step(
        fill(_PYTHON, needed=f"[{quoted}]", terms="\n".join(python), ties=ties, strata=strata),
        fill(_R, needed=quoted, terms="\n".join(r), ties=ties, formula=" + ".join(fitted)),
        "Cox model\n"
        + line("Complete cases", n=fit.n, events=fit.n_events, log_likelihood=fit.log_likelihood)
        + lines(names, ratios, "hazard_ratio", "conf_low", "conf_high", "p_value"),
    )
