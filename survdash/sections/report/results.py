"""An analysis as the report prints it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import survengine as se
from survdash import private_log
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.plan import Plan
from survdash.sections.blocks.chart import Chart, Marks
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Block, Heading, Note, ResultTable, Section, Sentence
from survdash.sections.catalogue import Analysis, chosen_analyses
from survdash.sections.curves.wording import median_sentence, method_sentence
from survdash.sections.report import identifying, notices

FAILED = "This analysis could not be done."


def result_section(cohort: Cohort, plan: Plan, analysis: Analysis) -> Section:
    """Never raises: a failure becomes a section that says so."""
    if lacking := analysis.lacks(cohort, plan):
        return _failure(analysis, f"It needs {lacking}.")
    try:
        identifying.refuse_identifying(cohort, analysis.prints(plan), plan.report.allowed_columns)
        section = analysis.build(cohort, plan)
        if analysis.key == "test" and section.methods:
            section = _with_estimates(cohort, plan, section)
        # Tables are worked out here, so that a fault in one stays within this analysis.
        blocks = tuple(
            replace(block, source=block.values) if isinstance(block, ResultTable) else block
            for block in _printed(section, plan)
        )
    except (InputError, se.SurvivalError) as error:
        return _failure(analysis, notices.cause_of(cohort, error))
    except Exception as error:  # noqa: BLE001 - one fault must not cost the whole report
        private_log.report(error)
        return _failure(analysis, "An unexpected fault in survdash stopped it.")
    if not blocks:
        return _failure(analysis, "")
    return replace(section.with_blocks(_findings_first(blocks)), title=analysis.title, summary={})


def _with_estimates(cohort: Cohort, plan: Plan, test: Section) -> Section:
    """A p-value never stands alone: without the curves, their medians introduce it."""
    if any(one.key == "curves" for one in chosen_analyses(cohort, plan)):
        return test
    plain = plan.changed("curves.estimator", "kaplan-meier")
    if not (medians := median_sentence(cohort, plain)):
        return test
    methods = (method_sentence("kaplan-meier", plain), *test.methods)
    return replace(test, opening=(Sentence(medians), *test.opening), methods=methods)


def _failure(analysis: Analysis, cause: str) -> Section:
    return Section(analysis.title, (Note(f"{FAILED} {cause}".strip(), "problem"),))


def _printed(section: Section, plan: Plan) -> Iterator[Block]:
    for block in section.blocks:
        match block:
            case Note():
                if block.kind != "hint" and (text := notices.printable(block.text)):
                    yield replace(block, text=text)
            case ResultTable():
                if not block.patient_rows:
                    yield replace(block, footnote=notices.without_directions(block.footnote))
            case Chart() | Forest():
                caption = notices.without_directions(block.caption)
                yield edited(_without_patients(replace(block, caption=caption)), plan.style)
            case _:
                yield block


def _without_patients(figure: Chart | Forest) -> Chart | Forest:
    if isinstance(figure, Forest):
        return figure
    hidden = [one for one in figure.layers if isinstance(one, Marks) and one.patient_rows]
    if not hidden:
        return figure
    names = {marks.name for marks in hidden}
    return replace(
        figure,
        layers=tuple(layer for layer in figure.layers if layer not in hidden),
        legend=tuple(entry for entry in figure.legend if entry.label not in names),
        caption=f"{figure.caption} The report omits the points, which are single patients.",
    )


def _findings_first(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    """A page opens on its figure, but a paper states the finding and then shows it."""
    end = next((i for i, block in enumerate(blocks) if isinstance(block, Heading)), len(blocks))
    opening = sorted(blocks[:end], key=lambda block: not isinstance(block, Sentence) or block.aside)
    return (*opening, *blocks[end:])
