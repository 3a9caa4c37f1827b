from datetime import UTC, datetime, timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from PIL import Image

from survdash.plan.display import Style
from survdash.render.report import report_file
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Heading, Note, Sentence
from survdash.sections.curves import curves_section
from tests.cohorts import from_sample, shown_rows
from tests.survdash.render.report.documents import document, forest, result, word, word_rows


@pytest.fixture(scope="module")
def lung():
    section = curves_section(*from_sample("lung"))
    return section, word(Document("Lung", "", (section,)))


def test_tables_hold_the_numbers_of_the_screen(lung):
    section, file = lung
    assert word_rows(file.tables[0])[1:] == shown_rows(section, "medians")


def test_a_figure_has_300_dpi_and_stays_with_its_caption(lung):
    _, file = lung
    (shape,) = file.inline_shapes
    (image,) = file.part.package.image_parts
    pixels = Image.open(BytesIO(image.blob)).width
    assert pixels / shape.width.inches == pytest.approx(300, abs=1)
    styles = [paragraph.style.name for paragraph in file.paragraphs]
    caption = file.paragraphs[styles.index("Figure") + 1]
    assert file.styles["Figure"].paragraph_format.keep_with_next
    assert caption.style.name == "Caption"
    assert caption.text.startswith("Figure 1. ")


def test_a_label_that_no_font_can_draw_is_named():
    assert "U+10FFFD" in word(document(forest(["\U0010fffd"]))).paragraphs[-1].text


def test_a_tall_figure_is_scaled_to_the_page():
    (shape,) = word(document(forest(["x"] * 60))).inline_shapes
    assert shape.height.mm == 220
    assert shape.width.mm < 170


def test_the_parts_have_real_styles():
    file = word(document(Heading("h"), Sentence("s"), Note("n"), result({"a": [1]}, footnote="f")))
    assert [paragraph.style.name for paragraph in file.paragraphs] == [
        *("Title", "Subtitle", "Heading 1", "Heading 2", "Normal", "Note", "Caption", "Table Note")
    ]
    assert file.sections[0].footer._element.xpath("string(//w:instrText)") == "PAGE"


def test_a_table_has_three_rules_and_a_repeating_heading():
    (table,) = word(document(result({"a": [1, 2]}))).tables
    rules = table._tbl.xpath(".//w:tblBorders/* | .//w:tcBorders/*")
    assert [rule.tag.partition("}")[2] for rule in rules] == ["top", "bottom", "bottom"]
    assert [bool(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [True, False, False]


def test_a_wide_table_goes_on_in_panels_that_fit_and_name_their_rows():
    numbers = {f"Estimate {n}": [f"{n},000.5 (1 to 2)", "not reached"] for n in range(24)}
    file = word(document(result({"Group": ["A" * 80, "B"], **numbers})))
    assert len(file.tables) > 1
    found = {}
    for table in file.tables:
        assert sum(column.width.mm for column in table.columns) < 170.2
        names, *columns = zip(*word_rows(table), strict=True)
        assert names == ("Group", "A" * 80, "B")
        found |= {heading: cells for heading, *cells in columns}
    assert found == numbers


def test_nothing_is_left_of_the_librarys_template():
    report = Document("Study " * 60, "", ())
    properties = word(report).core_properties
    assert properties.title.startswith("Study")
    assert properties.author == properties.comments == ""
    assert abs(datetime.now(UTC) - properties.created) < timedelta(minutes=5)
    with ZipFile(BytesIO(report_file(report, Style(), "docx"))) as archive:
        assert [n for n in archive.namelist() if "docProps" in n] == ["docProps/core.xml"]
        assert not any(b"python-docx" in archive.read(name) for name in archive.namelist())
