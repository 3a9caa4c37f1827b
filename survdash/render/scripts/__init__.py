"""The cleaned data, with a Python and an R script that work out the main numbers again."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable

import survengine as se
from survdash import __version__
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.plan import Plan
from survdash.render.scripts import competing, cox, curves, group_test, means, opening, parametric
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.step import Step

_Builder = Callable[[Cohort, Plan, CleanData], Step]
_FOR_EXACT_TIMES: dict[str, _Builder] = {
    "survival curves": curves.step_curves,
    "group test": group_test.group_test,
    "restricted means": means.restricted_means,
    "Cox model": cox.cox_model,
    "parametric model": parametric.chosen_model,
    "fitted curves": parametric.model_as_curve,
    "cumulative incidence": competing.incidence,
    "Gray's test": competing.gray,
}
_FOR_BOUNDS: dict[str, _Builder] = {
    "survival curves": curves.turnbull,
    "parametric model": parametric.chosen_model,
    "fitted curves": parametric.model_as_curve,
}
_README = """\
Checking the numbers of survdash {version}

data.csv holds patient rows. Share it only with people who may see the data.

  python check.py    needs survengine, which is installed with survdash
  Rscript check.R    needs the package survival, and cmprsk for Gray's test

Both print in the layout of dashboard.txt, which holds the dashboard's own numbers.
NA is a number that is not reached or cannot be estimated. Fitted models may differ in the
last digits. Comments in check.R say where R has another convention.

labels.csv says what the columns and codes of data.csv stand for. In it, % and two hexadecimal
digits stand for a character that a spreadsheet or R would misread: %3D is =.

The columns of data.csv
{columns}
"""


def _steps(cohort: Cohort, plan: Plan, data: CleanData) -> list[Step]:
    steps = [opening.opening(cohort, plan)]
    for name, build in (_FOR_EXACT_TIMES if cohort.intervals is None else _FOR_BOUNDS).items():
        try:
            steps.append(build(cohort, plan, data))
        except (InputError, se.SurvivalError):
            steps.append(Step.left_out(name))
    return steps


def _joined(parts: list[str], gap: str) -> bytes:
    return (gap.join(part.strip("\n") for part in parts if part) + "\n").encode()


def check_bundle(cohort: Cohort, plan: Plan) -> bytes:
    """A zip file. Users' text is in labels.csv and dashboard.txt, and never in a script."""
    data = CleanData(cohort)
    steps = _steps(cohort, plan, data)
    files = {
        "README.txt": _README.format(version=__version__, columns=data.legend()).encode(),
        "data.csv": data.rows_csv(),
        "labels.csv": data.labels_csv(),
        "check.py": _joined([step.python for step in steps], "\n\n"),
        "check.R": _joined([step.r for step in steps], "\n\n"),
        "dashboard.txt": b"\n" + _joined([step.printed for step in steps], "\n\n"),
    }
    bundle = io.BytesIO()
    with zipfile.ZipFile(bundle, "w") as archive:
        for name, content in files.items():
            # A ZipInfo has a fixed date, so the same analysis gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return bundle.getvalue()
