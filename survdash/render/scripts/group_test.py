"""The chosen test between groups."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.step import Step, fill, line, literal
from survdash.sections.shared.tests import logrank
from survdash.sections.shared.tests.chosen import ChosenTest

_PYTHON = r"""
print("\nGroup test")
rows = @rows
test = se.logrank_test(outcome(rows), rows["group"], weighting=@weighting@strata)
show("@name", {"statistic": test.statistic, "df": test.df, "p_value": test.p_value})
"""
_R = """
heading("Group test")
@test
p_value <- pchisq(chisq, df, lower.tail = FALSE)
show("@name", statistic = chisq, df = df, p_value = p_value)
"""
_R_SURVDIFF = """\
# Ranks keep the order of the times, and stop survdiff from merging very small ones.
test <- survdiff(Surv(rank(time), event) ~ group@strata, d, rho = @rho)
chisq <- test$chisq
df <- length(test$n) - 1"""
_R_WRITTEN_OUT = """\
# survdiff @reason, so the test is written out.
U <- V <- 0
for (s in @parts) {
  at <- sort(unique(s$time[s$event == 1]))
  before <- function(x) findInterval(at, sort(x), left.open = TRUE)
  by_group <- function(f) do.call(cbind, lapply(groups, function(g) f(s[s$group == g, ])))
  risk <- by_group(function(p) @entered - before(p$time))
  events <- by_group(function(p) tabulate(match(p$time[p$event == 1], at), length(at)))
  n <- rowSums(risk)
  e <- rowSums(events)
  share <- risk / n
  w <- @weight
  v <- w^2 * e * (n - e) / pmax(n - 1, 1)
  U <- U + colSums(w * (events - e * share))
  V <- V + diag(colSums(v * share)) - crossprod(share, v * share)
}
df <- qr(V)$rank
chisq <- sum(U * qr.coef(qr(V), U), na.rm = TRUE)"""
_R_WEIGHTS = {
    "logrank": "1",
    "gehan-breslow": "n",
    "tarone-ware": "sqrt(n)",
    "peto-peto": "cumprod(1 - e / (n + 1))",
    "fleming-harrington": "head(c(1, cumprod(1 - e / n)), -1)  # S(t-)\n  w <- w^@p * (1 - w)^@q",
}


def _r_test(cohort: Cohort, plan: Plan, *, full_rank: bool) -> str:
    choices, late = plan.compare, cohort.data.entry is not None
    by_rho = choices.test == "fleming-harrington" and choices.q == 0
    if late:
        reason = "refuses delayed entry"
    elif choices.test != "logrank" and not by_rho:
        reason = "does not have these weights"
    elif not full_rank:
        reason = "can fail when some groups are never at risk together"
    else:
        strata = " + strata(test_stratum)" if choices.strata else ""
        return fill(_R_SURVDIFF, strata=strata, rho=literal(choices.p if by_rho else 0))
    return fill(
        _R_WRITTEN_OUT,
        reason=reason,
        parts="split(d, d$test_stratum)" if choices.strata else "list(d)",
        entered="before(p$entry)" if late else "nrow(p)",
        weight=fill(_R_WEIGHTS[choices.test], p=literal(choices.p), q=literal(choices.q)),
    )


def group_test(cohort: Cohort, plan: Plan, data: CleanData) -> Step:
    if len(cohort.labels) < 2:
        return Step()
    chosen = ChosenTest.of(plan.compare)
    test = logrank.group_test(cohort, chosen)
    if not test.df:
        return Step.left_out("group test")
    if chosen.strata:
        data.add_strata("test_stratum", chosen.strata, "the group test")
    weighting = f'"{chosen.kind}"'
    if chosen.kind == "fleming-harrington":
        weighting = f"se.FlemingHarrington({literal(plan.compare.p)}, {literal(plan.compare.q)})"
    python = fill(
        _PYTHON,
        rows='d.dropna(subset="test_stratum")' if chosen.strata else "d",
        weighting=weighting,
        strata=', strata=rows["test_stratum"]' if chosen.strata else "",
        name=chosen.name,
    )
    r_test = _r_test(cohort, plan, full_rank=test.df == len(cohort.labels) - 1)
    numbers = line(chosen.name, statistic=test.statistic, df=test.df, p_value=test.p_value)
    return Step(python, fill(_R, test=r_test, name=chosen.name), f"Group test\n{numbers}")
