"""The sections that the command prints."""

from __future__ import annotations

import argparse
from dataclasses import replace

from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.notices.message import finding_of, in_terminal
from survdash.plan import Plan
from survdash.sections.blocks.section import ResultTable, Section
from survdash.sections.catalogue import chosen_analyses
from survdash.sections.compare import compare_section
from survdash.sections.competing import competing_section
from survdash.sections.curves import curves_section
from survdash.sections.report.results import AnalysisFailedError, printed_section, result_section
from survdash.sections.turnbull import turnbull_section

# The analyses that `main_sections` covers.
MAIN_KEYS = ("curves", "test", "competing-risks")


def main_sections(cohort: Cohort, plan: Plan) -> list[Section]:
    if cohort.intervals is not None:
        curves = turnbull_section(cohort, plan)
        return [replace(curves, summary={**curves.summary, "test": None})]
    sections = [curves_section(cohort, plan), _tests(cohort, plan)]
    if cohort.cause is None:
        return sections
    # It comes first, because the others treat a competing event as censoring.
    return [_with_summary(competing_section(cohort, plan), cohort), *sections]


def _tests(cohort: Cohort, plan: Plan) -> Section:
    """The key `logrank` is the log-rank test whichever test was chosen."""
    chosen = logrank = compare_section(cohort, plan)
    if plan.compare.test != "logrank":
        logrank = compare_section(cohort, plan.changed("compare.test", "logrank"))
    summary = {"logrank": logrank.summary["logrank"], "test": chosen.summary["logrank"]}
    return replace(chosen, summary=summary)


def _with_summary(competing: Section, cohort: Cohort) -> Section:
    tables = {b.name: b.values for b in competing.blocks if isinstance(b, ResultTable)}

    def records(name: str, *keys: str) -> object:
        return tables[name][list(keys)].to_dict("records") if name in tables else None

    estimates = "estimate", "std_error", "conf_low", "conf_high"
    summary = {
        "events": [{"group": label, "n": n} for label, n in cohort.competing_counts.items()],
        "incidence": records("cumulative-incidence-at-times", "group", "cause", "time", *estimates),
        "gray": records("gray-tests", "cause", "statistic", "df", "p_value"),
    }
    return replace(competing, summary={"competing": summary})


def asked_sections(options: argparse.Namespace, cohort: Cohort, plan: Plan) -> dict[str, Section]:
    """By key, as the report has them. One that a flag asks for in vain stops the command."""
    flags = vars(options)
    named = [*(flags["report.analyses"] or ()), *(["cox"] if flags["cox.covariates"] else ())]
    if not named and not options.plan:
        return {}
    sections: dict[str, Section] = {}
    wording = finding_of if options.json else in_terminal
    keys = [analysis.key for analysis in chosen_analyses(cohort, plan)]
    for analysis in chosen_analyses(cohort, plan.changed("report.analyses", [*keys, *named])):
        build = printed_section if analysis.key in named else result_section
        try:
            sections[analysis.key] = build(cohort, plan, analysis, wording)
        except AnalysisFailedError as error:
            refusal = f"The analysis '{analysis.key}' cannot be done. {in_terminal(error.message)}"
            raise InputError(refusal.strip(), flag=error.flag) from error
    return sections
