import math

import pandas as pd
import pytest

from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import ResultTable, Sentence
from survdash.sections.curves import curves_section
from tests.cohorts import from_sample
from tests.survdash.render.report.documents import document, result, workbook


def table_sheets(book):
    return [sheet for sheet in book if sheet.title.startswith("Table ")]


def rows(sheet, count):
    """The headings, and `count` rows under them."""
    return list(sheet.iter_rows(min_row=3, max_row=3 + count, values_only=True))


def test_the_lung_medians_are_those_of_r():
    book = workbook(Document("Lung", "", (curves_section(*from_sample("lung")),)))
    headings, *body = rows(book["Table 1 Medians"], 2)
    found = {row[0]: row[headings.index("Median")] for row in body}
    # survfit(Surv(time, status) ~ sex, lung)
    assert found == {"Male": 270, "Female": 426}


def test_numbers_keep_their_precision_and_unknown_ones_are_blank():
    values = {
        "estimate": [1 / 3, 2e-300, math.nan, math.inf],
        "n": pd.array([1, 1_234_567, None, 0], dtype="Int64"),
        "mixed": ["007", 2.5, None, True],
    }
    (sheet,) = table_sheets(workbook(document(result(values, footnote="A note."))))
    assert [row[:3] for row in rows(sheet, 4)] == [
        ("estimate", "n", "mixed"),
        (pytest.approx(1 / 3, rel=1e-15), 1, "007"),
        (2e-300, 1_234_567, 2.5),
        (None, None, None),
        ("∞", 0, "yes"),
    ]
    assert sheet["A1"].value == "Table 1. Results"
    assert sheet.cell(sheet.max_row, 1).value == "A note."
    assert sheet.freeze_panes == "A4"
    assert sheet["B4"].number_format == "#,##0"


def test_headings_are_words_but_a_users_own_name_is_kept():
    names = ["n_risk", "median_conf_low", "adjusted_p_value", "arm_b", "Arm_C"]
    values = pd.DataFrame([range(5)], columns=names)
    table = ResultTable("t", "T", values, lambda part: part[["arm_b"]])
    (sheet,) = table_sheets(workbook(document(table)))
    assert rows(sheet, 0)[0][:5] == (
        *("At risk", "Median lower confidence limit", "Adjusted p", "arm_b", "Arm_C"),
    )


def test_text_is_never_a_formula_or_a_link():
    labels = ["=1+1", "{=1+1}", "https://example.org", "mailto:a@example.org"]
    (sheet,) = table_sheets(workbook(document(result({"=A1": labels}, "=2+2"))))
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value]
    assert len(cells) == 7
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_sheet_names_are_valid_unique_and_linked_from_the_contents():
    titles = ["Same", "Same", "'a/b\\c[d]:e*f?'", "long " * 20, "𠀀" * 20, ""]
    book = workbook(document(*(result({"a": [1]}, title) for title in titles)))
    assert len(table_sheets(book)) == len(titles)
    for name in book.sheetnames:
        assert len(name.encode("utf-16-le")) <= 62
        assert not set(name) & set("[]:*?/\\'")
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


def test_a_table_past_the_row_limit_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr("survdash.render.report.workbook.ROWS_PER_SHEET", 4)
    book = workbook(document(result({"n": range(10)})))
    (sheet,) = table_sheets(book)
    assert [row[0] for row in rows(sheet, 5)[1:]] == [0, 1, 2, 3, None]
    assert "first 4 of 10 rows" in sheet["A2"].value
    assert "first 4 of 10 rows" in book["Contents"]["B"][-1].value


def test_a_wrapped_heading_has_a_row_tall_enough():
    (sheet,) = table_sheets(workbook(document(result({"Lower limit of the median": [1]}))))
    assert sheet.row_dimensions[3].height > 26


def test_a_paragraph_too_tall_for_one_row_loses_no_word():
    text = " ".join(f"word{n}" for n in range(6000))
    sheet = workbook(document(Sentence(text)))["Text"]
    assert " ".join(cell.value for cell in sheet["A"][1:]) == text
    assert max(row.height for row in sheet.row_dimensions.values()) <= 409
