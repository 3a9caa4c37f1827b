"""The report: Methods, patients, results, notices and versions. It identifies no patient."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Note, ResultTable, Section
from survdash.sections.catalogue import chosen_analyses
from survdash.sections.data.read_back import group_counts_table
from survdash.sections.report import baseline, flow, identifying
from survdash.sections.report.methods import methods_section, software_section
from survdash.sections.report.results import result_section

DEFAULT_TITLE = "Survival analysis"


def build_report(cohort: Cohort, plan: Plan) -> Document:
    """Raises InputError only if the groups' own names would identify patients."""
    # A file with a column for each group is grouped by a made-up column, which is harmless.
    grouped_by = (name for name in cohort.plan.grouping.columns if name in plan.grouping.columns)
    identifying.refuse_identifying(cohort, grouped_by, plan.report.allowed_columns)
    results = [
        _patients(cohort, plan),
        *(result_section(cohort, plan, analysis) for analysis in chosen_analyses(cohort, plan)),
    ]
    sections = [methods_section(cohort, plan, results), *results]
    if about_data := data_notices(cohort):
        sections.append(Section("Notices about the data", tuple(map(Note, about_data))))
    title = plan.report.title.strip() or DEFAULT_TITLE
    return Document(title, _subtitle(cohort), (*sections, software_section()))


def _subtitle(cohort: Cohort) -> str:
    """Not the file's name, which may hold a patient's or a date."""
    data = cohort.follow_up
    return f"{words.counted(data.n, 'patient')}, {words.counted(data.n_events, 'event')}"


def _patients(cohort: Cohort, plan: Plan) -> Section:
    described = baseline.baseline_blocks(cohort, plan)
    blocks = (flow.flow_sentence(cohort), flow.flow_table(cohort), group_counts_table(cohort))
    has_table = any(isinstance(block, ResultTable) for block in described)
    return Section("Patients", (*blocks, *described), (baseline.METHOD,) if has_table else ())


def data_notices(cohort: Cohort) -> list[str]:
    findings = (notice.finding for notice in (*cohort.table.notices, *cohort.notices))
    return list(dict.fromkeys(filter(None, findings)))
