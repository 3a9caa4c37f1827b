"""Identifiers and dates are planted wherever a message or a table might pick them up."""

import io
import re
import zipfile

import pytest

from survdash.cohort.methods_text import design_sentences
from survdash.errors import InputError
from survdash.notices.message import advised, message_of
from survdash.render.report import report_file
from survdash.sections.blocks.chart import Chart, Marks
from survdash.sections.blocks.section import ResultTable
from survdash.sections.catalogue import ANALYSES
from survdash.sections.report import baseline, build_report, data_notices, identifying
from tests.cohorts import from_csv, notes, sentences, table

PLANTED = re.compile(r"ZQX|Quillfeather|7731\d{3}|20(?:11|13|14)-\d\d-\d\d|\b[Rr]ows? \d")
CHOICES = {
    "columns.dates": {"start": "enrolled", "end": "ended"},
    "columns.event": "dead",
    "columns.event_values": ["1"],
    "grouping.columns": ["arm"],
    "selection.filters": ["ref!=ZQX-020"],
    "compare.strata": ["stage"],
    "cox.covariates": [{"column": "age"}, {"column": "stage"}],
    "report.baseline": ["age", "stage", "ref", "who", "key", "scan", "story"],
    "report.analyses": ["test", "cox", "cox-checks"],
}


def planted(choices=None):
    rows = [
        {
            "patient_id": f"ZQX-P{min(i, 38)}",
            "ref": f"ZQX-{i:03}",
            "who": f"Quillfeather {chr(65 + i % 26)}{chr(97 + i // 26)}",
            "key": f"7731{i * 17 + 101}",
            "scan": f"2014-0{i % 3 + 1}-15",
            "story": "rang ZQX 7731999" if i == 3 else "none given",
            "enrolled": f"2011-03-{i % 28 + 1:02}",
            "ended": f"2013-{i * 5 % 12 + 1:02}-{i % 27 + 1:02}",
            "dead": str(int(i % 4 > 0)),
            "arm": "AB"[i % 3 > 0],
            "age": str(45 + i * 7 % 31),
            "stage": ["I", "II"][i // 2 % 2],
        }
        for i in range(40)
    ]
    rows[1]["ended"] = "2013-02-31"
    rows[2]["enrolled"] = "ask Quillfeather"
    rows[5]["age"] = "ZQX"
    rows[6]["stage"] = rows[7]["arm"] = ""
    rows[8]["enrolled"] = "2014-01-01"
    lines = [",".join(rows[0]), *(",".join(row.values()) for row in rows)]
    return from_csv("\n".join(lines), CHOICES | (choices or {}))


def all_text(document):
    for section in document.sections:
        for block in section.blocks:
            yield block.values.to_csv() if isinstance(block, ResultTable) else repr(block)


def test_the_screen_does_show_what_was_planted():
    cohort, plan = planted()
    assert "Quillfeather" in " ".join(cohort.excluded["reason"])
    assert PLANTED.search(" ".join(cohort.notices))
    assert PLANTED.search(" ".join(design_sentences(cohort)))
    cox = next(one for one in ANALYSES if one.key == "cox")
    assert PLANTED.search(notes(cox.build(cohort, plan)))


def test_residual_plots_keep_their_lines_and_lose_their_patients():
    blocks = [block for section in build_report(*planted()).sections for block in section.blocks]
    charts = {block.name: block for block in blocks if isinstance(block, Chart)}
    for chart in charts["schoenfeld"], charts["martingale"]:
        assert len(chart.layers) == 3
        assert not any(isinstance(layer, Marks) for layer in chart.layers)


@pytest.mark.parametrize("kind", ["html", "docx", "xlsx"])
def test_no_file_holds_them(kind):
    cohort, plan = planted()
    content = report_file(build_report(cohort, plan), plan.style, kind)
    if kind != "html":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = [name for name in archive.namelist() if name.endswith(".xml")]
            content = b" ".join(map(archive.read, names))
    text = re.sub(r"<[^>]*>", " ", content.decode())
    assert "Hazard ratios" in text
    assert "left out of the Cox model" in text
    assert "Rows left out" not in text
    assert not PLANTED.findall(text)


@pytest.mark.parametrize("column", ["ref", "who", "key", "scan", "story"])
def test_no_analysis_prints_an_identifying_column(column):
    chosen = [{"column": column, "kind": "category"}]
    keys = ["cox", "cox-curves", "cox-checks", "subgroups"]
    choices = {"cox.covariates": chosen, "subgroups.variables": chosen, "report.analyses": keys}
    document = build_report(*planted(choices))
    assert not PLANTED.findall(" ".join(all_text(document)))
    for section in document.sections[2:6]:
        assert f"Column '{column}' seems to hold" in notes(section)


def test_tables_of_patients_are_marked_and_left_out():
    cohort, plan = planted()
    for analysis in (one for one in ANALYSES if one.key in plan.report.analyses):
        tables = [b for b in analysis.build(cohort, plan).blocks if isinstance(b, ResultTable)]
        by_row = [found for found in tables if "row" in found.values]
        assert by_row
        assert all(found.patient_rows for found in by_row)


def test_groups_that_name_patients_are_refused():
    with pytest.raises(InputError, match="'who' seems to hold identifiers"):
        build_report(*planted({"grouping.columns": ["who"]}))


def test_only_harmless_columns_are_offered():
    assert baseline.offered_columns(planted()[0]) == ["age", "stage"]


def test_what_was_withheld_is_still_accounted_for():
    cohort, plan = planted()
    assert "selected by ref (values not shown)" in sentences(build_report(cohort, plan).sections[0])
    said = " ".join(data_notices(cohort))
    assert "identifier is repeated in 1 row" in said
    assert "excluded for faulty dates" in said


def test_an_error_that_quotes_a_cell_is_not_repeated():
    assert message_of(InputError("Column 'age' holds 'ZQX'. Mend it.")).finding == ""
    vouched = message_of(InputError(advised("'age' is empty.", "Mend it.")))
    assert (vouched.finding, vouched.in_terminal) == ("'age' is empty.", "'age' is empty. Mend it.")


@pytest.mark.parametrize("name", ["position", "row", "Data page", "Choose a"])
def test_a_warning_outlives_any_column_name_and_loses_its_rows(name):
    levels = ["", "3", *"12" * 14]
    rows = [f"{i + 1},{int(i != 1)},{'AB'[i // 2 % 2]},{level}" for i, level in enumerate(levels)]
    choices = {
        "grouping.columns": ["arm"],
        "subgroups.variables": [{"column": name, "kind": "category"}],
        "report.analyses": ["subgroups"],
    }
    document = build_report(*from_csv("\n".join([f"time,dead,arm,{name}", *rows]), choices))
    said = " ".join(map(notes, document.sections))
    assert f"No hazard ratio for {name} 3: " in said
    assert f"subgroups: 1 for {name}." in said


@pytest.mark.parametrize(
    ("name", "cell", "kind"),
    [
        ("Pt No", lambda i: i % 3, "identifiers"),
        ("Hospital number", lambda i: 300 + 7 * i, "identifiers"),
        ("x", lambda i: i + 1, "identifiers"),
        ("x", lambda i: 20190101 + i % 9, "dates"),
        ("x", lambda i: 43831 + 11 * i, "dates"),
        ("x", lambda i: f"{i % 2 + 1}-Mar-2019", "dates"),
        ("Comments", lambda i: "ok", "free text"),
        ("NHS number", lambda i: f"943 476 59{i % 3}9", "identifiers"),
        ("NHS no. (verified)", lambda i: f"943 476 59{i % 3}9", "identifiers"),
        ("Phone of carer", lambda i: f"555-010{i % 3}", "identifiers"),
        ("Postcode at diagnosis", lambda i: f"ZZ{i % 3} 9ZZ", "identifiers"),
        ("Maiden surname", lambda i: "ABC"[i % 3] + "quill", "identifiers"),
        ("Index date", lambda i: 18262 + i % 5, "dates"),
        ("Index date", lambda i: f"Mar 201{i % 3}", "dates"),
        ("Date and time", lambda i: 43831.25 + i, "dates"),
        ("Ward notes", lambda i: "seen by Quill" if i == 3 else "ok", "free text"),
        ("x", lambda i: 104_729 + 7919 * i, "identifiers"),
        ("Total cost", lambda i: 104_729 + 7919 * i, None),
        ("Income", lambda i: 31_001 + 613 * i, None),
        ("Age at index date", lambda i: 40 + i * 7 % 41, None),
        ("Days since index date", lambda i: 11 + 97 * i, None),
        ("Treated before index date", lambda i: ["yes", "no"][i % 2], None),
        ("NHS trust", lambda i: ["North", "South", "RJ1"][i % 3], None),
        ("Phone follow-up", lambda i: ["weekly", "monthly", "never"][i % 3], None),
        ("Phone", lambda i: ["yes", "no"][i % 2], None),
        ("Notes reviewed", lambda i: ["fully", "partly"][i % 2], None),
        ("Hospital ID", lambda i: i % 3, None),
        ("Drug name", lambda i: "ab"[i % 2], None),
        ("Patient sex", lambda i: "FM"[i % 2], None),
        ("platelets", lambda i: 150_000 + 7000 * i, None),
        ("Number of nodes", lambda i: i % 11, None),
    ],
)
def test_columns_are_judged_by_name_and_by_values(name, cell, kind):
    rows = "".join(f"{i + 0.5},{i % 2},{cell(i)}\n" for i in range(30))
    choices = {"columns.time": "t", "columns.event": "dead", "columns.event_values": ["1"]}
    assert identifying.holds(from_csv(f"t,dead,{name}\n{rows}", choices)[0], name) == kind


def test_the_user_can_allow_a_column():
    choices = {"cox.covariates": [{"column": "scan"}], "report.baseline": ["scan", "who"]}
    cohort, plan = planted(choices | {"report.analyses": ["cox"]})
    assert "2014-02-15" not in " ".join(all_text(build_report(cohort, plan)))
    patients, cox = build_report(cohort, plan.changed("report.allowed_columns", ["scan"])).sections[
        1:3
    ]
    assert "2014-02-15" in set(table(cox, "hazard-ratios").values["level"])
    assert "scan" in set(table(patients, "baseline").values["variable"])
    assert "'who' is left out" in notes(patients)
    assert "scan" in baseline.offered_columns(cohort, ("scan",))
