"""Export on a page with no data, as teaching pages have."""

from streamlit.testing.v1 import AppTest


def page():
    from survdash.plan.display import Style
    from survdash.sections.blocks.section import Section
    from survdash.ui import show_section
    from tests.survdash.render.forests import FORESTS

    show_section.section(Section("Lesson", (FORESTS["wide"],)), Style())


def run(app, *, opened=True):
    app.session_state["Export:forest"] = opened
    app.run(timeout=60)
    assert not app.exception
    return [button.proto.label for button in app.get("download_button")]


def words(app):
    return " ".join(element.proto.body for element in app.get("html"))


def test_without_data_there_is_export_but_no_editing_and_nothing_is_drawn_while_shut():
    app = AppTest.from_function(page)
    assert run(app, opened=False) == []
    assert [popover.proto.popover.label for popover in app.get("popover")] == ["Export"]
    assert run(app) == ["Download PDF"]
    app.button_group(key="export:forest:kind").set_value("tiff")
    assert run(app) == ["Download TIFF"]
    run(app, opened=False)
    assert run(app) == ["Download TIFF"]
    assert "175 mm wide, at 300 dpi" in words(app)


def test_a_size_that_cannot_work_says_why_and_offers_no_file():
    app = AppTest.from_function(page)
    run(app)
    app.button_group(key="export:forest:size").set_value("Single column")
    assert run(app) == []
    assert "do not fit in 85 mm" in words(app)

    app.button_group(key="export:forest:size").set_value("Typed size")
    assert run(app) == []
    app.number_input(key="export:forest:width_mm").set_value(7)
    app.button(key="export:forest:use").click()
    assert run(app) == []
    assert "Type a size from 40 to 400 mm" in words(app)
    app.number_input(key="export:forest:width_mm").set_value(400)
    app.number_input(key="export:forest:height_mm").set_value(400)
    app.button(key="export:forest:use").click()
    assert run(app) == ["Download PDF"]
    assert not app.number_input
    app.button_group(key="export:forest:kind").set_value("png")
    assert run(app) == ["Download PNG"]
    assert "400 × 400 mm" in words(app)
    app.button_group(key="export:forest:dpi").set_value(600)
    assert run(app) == []
    assert "million pixels" in words(app)
