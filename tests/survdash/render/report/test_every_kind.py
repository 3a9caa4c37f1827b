import subprocess
import sys
import tempfile

import pytest

from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.render.report import report_file
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Heading, Note, Section, Sentence
from tests.survdash.render.report.documents import KINDS, document, forest, result, texts

every_kind = pytest.mark.parametrize("kind", KINDS)
AWKWARD = (
    "<b>bold</b>",
    "=1+1",
    "{=1+1}",
    "+",
    ">65 & 'x' \"y\"",
    "https://example.org/?a=1&b=2",
    "<r><t>x</t></r>",
    "<r>&</r>",
    "007",
    "治療群 Ομάδα مجموعة 🙂",
)


@every_kind
def test_users_text_stays_text_in_every_place(kind):
    sections = []
    for label in AWKWARD:
        table = result({label: [label]}, label, footnote=label)
        sections.append(Section(label, (Heading(label), Sentence(label), Note(label), table)))
    found = texts(Document(AWKWARD[0], AWKWARD[1], tuple(sections)), kind)
    for label in AWKWARD:
        # Section, subheading, sentence, note, column heading, cell and footnote.
        assert found.count(label) >= 7, label
        assert any(text.endswith(f" {label}") for text in found), label


@every_kind
def test_characters_that_xml_forbids_leave_a_mark(kind):
    bad = "a\x00b\x0bc\x1bd\ud800e\uffff"
    table = result({"group": ["a\x00b\x0bc\x1bd"]}, bad, footnote=bad)
    report = Document(bad, bad, (Section(bad, (Heading(bad), Sentence(bad), Note(bad), table)),))
    found = texts(report, kind)
    assert found.count("a�b�c�d�e�") >= 7
    assert "a�b�c�d" in found


@every_kind
@pytest.mark.parametrize("detail", [False, True])
def test_patient_rows_are_in_no_report(kind, detail):
    private = result({"id": ["MRN-4471"]}, "Private", patient_rows=True, detail=detail)
    found = " ".join(texts(document(private, result({"group": ["Treated"]})), kind))
    assert "Treated" in found
    assert "MRN-4471" not in found
    assert "Private" not in found


@every_kind
def test_detail_tables_are_in_the_workbook_only_and_move_no_number(kind):
    tables = result({"a": [1]}, "First"), result({"a": [2]}, "Extra", detail=True)
    found = " ".join(" ".join(texts(document(*tables, result({"a": [3]}, "Last")), kind)).split())
    assert "Table 1. First" in found
    assert "Table 2. Last" in found
    assert ("Table S1. Extra" in found) == ("Extra" in found) == (kind == "xlsx")


@every_kind
def test_neighbouring_sentences_make_one_paragraph(kind):
    found = texts(document(Sentence("A."), Sentence("B."), Note("C."), Sentence("D.")), kind)
    assert found[-3:] == ["A. B.", "C.", "D."]


@pytest.mark.parametrize("kind", ["html", "docx"])
def test_a_very_long_table_is_cut_and_says_so(kind):
    found = texts(document(result({"row": [f"r{n}" for n in range(1, 1201)]})), kind)
    assert "r500" in found
    assert "r501" not in found
    assert any("first 500 of 1,200 rows" in text for text in found)


@every_kind
def test_empty_tables_and_documents_can_be_written(kind):
    assert "group" in texts(document(result({"group": []}), result({})), kind)
    assert "Study" in texts(Document("Study", "", ()), kind)


@every_kind
def test_no_temporary_file_is_made(kind, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert "Treated" in texts(document(result({"group": ["Treated"]})), kind)


@pytest.mark.parametrize("kind", ["html", "docx"])
def test_a_figure_too_tall_to_draw_says_so_and_the_report_goes_on(kind):
    found = texts(document(forest(["x"] * 1000), Sentence("After.")), kind)
    assert any(text.startswith("Figure 1 could not be drawn. ") for text in found)
    assert found[-1] == "After."


def test_an_unknown_kind_names_the_known_ones():
    with pytest.raises(InputError, match="html, docx or xlsx"):
        report_file(document(), Style(), "pdf")


def test_the_libraries_are_imported_only_on_use():
    code = "import sys, survdash.render.report; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"docx", "xlsxwriter", "matplotlib"} & set(run.stdout.split())
