"""An analysis as the report prints it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import survengine as se
from survdash import private_log
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.notices.message import finding_of, message_of
from survdash.plan import Plan
from survdash.sections.analysis import Analysis
from survdash.sections.blocks.chart import Chart, Marks
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Block, Heading, Note, ResultTable, Section, Sentence
from survdash.sections.catalogue import chosen_analyses
from survdash.sections.report import identifying
from survdash.sections.shared.curves.wording import median_sentence, method_sentence

FAILED = "This analysis could not be done."
# Picks the wording of a note, a footnote or a caption for its reader.
Wording = Callable[[str], str]


class AnalysisFailedError(InputError):
    """The message says why."""


def result_section(
    cohort: Cohort, plan: Plan, analysis: Analysis, wording: Wording = finding_of
) -> Section:
    """Never raises: a failure becomes a section that says so."""
    try:
        return printed_section(cohort, plan, analysis, wording)
    except AnalysisFailedError as error:
        text = f"{FAILED} {wording(error.message)}".strip()
        return Section(analysis.title, (Note(text, "problem"),))


def printed_section(
    cohort: Cohort, plan: Plan, analysis: Analysis, wording: Wording = finding_of
) -> Section:
    if lacking := analysis.unmet(cohort, plan):
        raise AnalysisFailedError(f"It needs {lacking.what}.")
    try:
        identifying.refuse_identifying(
            cohort, analysis.printed_columns(plan), plan.report.allowed_columns
        )
        section = analysis.build(cohort, plan)
        if analysis.key == "test" and section.methods:
            section = _with_estimates(cohort, plan, section)
        # Tables are worked out here, so that a fault in one stays within this analysis.
        blocks = tuple(
            replace(block, source=block.values) if isinstance(block, ResultTable) else block
            for block in _printed(section, plan, wording)
        )
    except (InputError, se.SurvivalError) as error:
        raise AnalysisFailedError(message_of(error), flag=getattr(error, "flag", None)) from error
    except Exception as error:  # noqa: BLE001 - one fault must not cost the whole report
        private_log.report(error)
        raise AnalysisFailedError("An unexpected fault in survdash stopped it.") from None
    if not blocks:
        raise AnalysisFailedError("")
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


def _printed(section: Section, plan: Plan, wording: Wording) -> Iterator[Block]:
    for block in section.blocks:
        match block:
            case Note():
                if block.kind != "hint" and (text := wording(block.text)):
                    yield replace(block, text=text)
            case ResultTable():
                if not block.patient_rows:
                    yield replace(block, footnote=wording(block.footnote))
            case Chart() | Forest():
                caption = wording(block.caption)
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
