"""Flags that say what is worked out, and which files are written."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import get_args

from survdash.plan.compare import TestName
from survdash.plan.cox import Covariate
from survdash.plan.export import DOUBLE_COLUMN_MM, LARGEST_MM, SINGLE_COLUMN_MM, SMALLEST_MM
from survdash.plan.methods import PROGRAM_NAMES
from survdash.plan.report import AnalysisKey

_WIDTHS = {"single": SINGLE_COLUMN_MM, "double": DOUBLE_COLUMN_MM}


def _width(typed: str) -> float:
    try:
        width = _WIDTHS.get(typed.lower()) or float(typed.lower().removesuffix("mm"))
    except ValueError:
        width = 0
    if not SMALLEST_MM <= width <= LARGEST_MM:
        raise argparse.ArgumentTypeError(
            f"write single, double or millimetres from {SMALLEST_MM:g} to {LARGEST_MM:g}"
        )
    return width


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("methods").add_argument
    add(
        "--match",
        type=str.lower,
        choices=list(PROGRAM_NAMES),
        help="use that program's interval type, median rule and method for ties",
    )
    add(
        "--test",
        dest="compare.test",
        type=str.lower,
        choices=get_args(TestName),
        metavar="NAME",
        help="the test between groups: %(choices)s",
    )
    add(
        "--covariate",
        dest="cox.covariates",
        action="append",
        type=lambda name: Covariate(column=name),
        metavar="COL",
        help="fit a Cox model with this column beside the groups; may be repeated",
    )
    add(
        "--strata",
        action="append",
        metavar="COL",
        help="stratify the tests and the Cox model by this column; may be repeated",
    )
    add(
        "--include",
        dest="report.analyses",
        action="extend",
        nargs="+",
        choices=get_args(AnalysisKey),
        metavar="KEY",
        help="the analyses to print and report: %(choices)s",
    )


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of text")
    add(
        "--allow-column",
        dest="report.allowed_columns",
        action="append",
        metavar="COL",
        help="print this column's values although they look identifying; may be repeated",
    )
    for flag, about in {
        "--report": "write a report: .html, .docx or .xlsx; may be repeated",
        "--figure": "write the main figure: .svg, .pdf, .png or .tiff; may be repeated",
        "--scripts": "write a .zip of the cleaned patient rows with Python and R scripts",
        "--save-plan": "save the analysis as a .json file for --plan or the dashboard",
    }.items():
        add(flag, action="append", type=Path, default=[], metavar="OUT", help=about)
    add(
        "--width",
        dest="export.width_mm",
        type=_width,
        metavar="MM",
        help="of the figure: single or double column, or millimetres",
    )
    add("--dpi", dest="export.dpi", type=int, choices=(300, 600), help="of a PNG or TIFF figure")
