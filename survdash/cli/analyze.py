"""`survdash analyze`: the dashboard's results for a file, as text, JSON or files."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import survengine as se
from survdash.cli.console import NEEDS_THE_USER
from survdash.cli.flags import analyze_parser
from survdash.cli.inputs import Inputs, read_inputs
from survdash.cli.outputs import Output, checked_outputs, write_all
from survdash.cli.parser import repeated_flags
from survdash.cli.results import MAIN_KEYS, asked_sections, main_sections
from survdash.errors import InputError
from survdash.notices.message import in_terminal, message_of
from survdash.plan.export import FigureKind
from survdash.render.json_result import result_json
from survdash.render.paper import figure_file, print_warnings
from survdash.render.report import ReportKind, report_file
from survdash.render.terminal import printable, result_text
from survdash.saved.saving import saved_analysis
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.section import Section
from survdash.sections.report import build_report
from survdash.sections.report.methods import methods_section


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _files(outputs: list[Output], given: Inputs, main: Section) -> dict[Path, bytes]:
    cohort, plan, style, export = given.cohort, given.plan, given.plan.style, given.plan.export
    flags = {output.flag for output in outputs}
    if "--report" in flags:
        document = build_report(cohort, plan)
    if "--figure" in flags:
        figure = edited(next(block for block in main.blocks if isinstance(block, Chart)), style)
    files = {}
    for output in outputs:
        if output.flag == "--report":
            content = report_file(document, style, cast("ReportKind", output.kind))
        elif output.flag == "--figure":
            content = figure_file(
                figure,
                style,
                kind=cast("FigureKind", output.kind),
                width_mm=export.width_mm,
                height_mm=export.height_mm,
                dpi=export.dpi,
            )
        elif output.flag == "--scripts":
            from survdash.render.scripts import check_bundle

            content = check_bundle(cohort, plan)
        else:
            content = saved_analysis(given.table, plan, cohort).to_bytes()
        files[output.path] = content
    if "--figure" in flags:
        for text in print_warnings(
            figure, style, width_mm=export.width_mm, height_mm=export.height_mm
        ):
            _say(f"Figure: {text}")
    return files


def _run(options: argparse.Namespace) -> None:
    repeats = repeated_flags(options)
    for sentence in repeats:
        _say(f"Warning: {sentence}")
    outputs = checked_outputs(options)
    given = read_inputs(options)
    cohort, plan = given.cohort, given.plan
    sections = main_sections(cohort, plan)
    asked = asked_sections(options, cohort, plan)
    if options.json:
        saved = {"same_data": given.same_data, "changes": given.changes} if options.plan else None
        printed = result_json(cohort, sections, given.inferences, asked, saved, repeats)
    else:
        further = [section for key, section in asked.items() if key not in MAIN_KEYS]
        shown = [*sections, *further]
        printed = result_text(cohort, [*shown, methods_section(cohort, plan, shown)])
    write_all(_files(outputs, given, sections[0]))
    for inference in given.inferences:
        _say(f"Inferred: {inference}")
    for change in given.changes:
        _say(f"Changed: {change}")
    for output in outputs:
        _say(f"Wrote {output.path}{', which holds patient rows' * (output.flag == '--scripts')}")
    print(printed)


def analyze(arguments: Sequence[str]) -> int:
    options = analyze_parser().parse_args(arguments)
    try:
        _run(options)
    except (InputError, se.SurvivalError) as error:
        flag = getattr(error, "flag", None)
        remedy = f" Use {flag} to settle this." if flag else ""
        _say(f"survdash: {in_terminal(message_of(error))}{remedy}")
        return NEEDS_THE_USER
    return 0
