"""What someone without a statistician meets on the way from a file to a report."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from survdash.cohort.suggest import likely_columns, suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.render import markup
from survdash.resources import APP_SCRIPT
from survdash.samples import sample
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.section import Sentence
from survdash.sections.catalogue import ANALYSES
from survdash.sections.report import baseline, data_notices
from survdash.sections.report.results import result_section
from survdash.ui import menu, state
from survdash.ui.topics.test import on_screen as with_curves
from tests.cohorts import charts, from_csv, from_sample, with_choices

AUDIT = """Date of surgery,Date of death,Last seen,Treatment received,Age at surgery,Age at death
06/10/2019,25/12/2020,,A,61,62
13/01/2019,,01/02/2022,A,70,
14/03/2019,02/05/2020,,B,55,56
15/04/2019,,03/03/2022,B,48,
"""


def opened(page, content, plan=None):
    table = read_table(content, "study.csv")
    app = AppTest.from_file(str(APP_SCRIPT), default_timeout=60)
    plan = plan or suggest(table, Plan()).plan
    app.session_state["workspace"] = state.Workspace(content, table, plan)
    return app.switch_page(page.script).run()


def words(app):
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


def test_the_test_is_followed_by_its_curves_and_by_weights_only_if_it_has_any():
    cohort, plan = from_sample("aml", {"curves.estimator": "weibull"})
    finding, figure, *_ = (section := with_curves(cohort, plan)).blocks
    assert "log-rank test" in finding.text
    assert charts(section) == [figure]
    assert "Kaplan-Meier" in figure.caption
    weighted = with_curves(cohort, plan.changed("compare.test", "peto-peto"))
    assert [chart.name for chart in charts(weighted)] == ["survival-curves", "test-weights"]


def test_the_reference_group_is_chosen_beside_the_size_of_the_effect():
    app = opened(menu.COMPARE, sample("aml").read_bytes(), sample("aml").plan)
    app.button_group(key="topic:Compare groups").set_value("Size of the effect").run()
    box = app.selectbox(key="grouping.reference")
    other = next(label for label in box.options if label != box.value)
    assert f"minus {other}," not in words(app)
    assert f"minus {other}," in words(box.set_value(other).run())


@pytest.mark.parametrize(
    ("column", "label", "role", "reminder"),
    [("entry", "Entry column", "entry", "entry times"), ("n", "Count column", "count", "counts")],
)
def test_an_unused_column_is_named_on_other_pages_and_settled_in_place(
    column, label, role, reminder
):
    content = f"{column},time,status\n1,5,1\n2,6,0\n1,7,1\n3,9,1\n".encode()
    choices = {"columns.time": "time", "columns.event": "status", "columns.event_values": ["1"]}
    app = opened(menu.CURVES, content, with_choices(Plan(), choices))
    assert any(reminder in link.proto.label for link in app.get("page_link"))
    app.switch_page(menu.DATA.script).run()
    assert words(app).count("but is not used") == 1
    app.selectbox(key=label).set_value(column).run()
    assert app.session_state["workspace"].plan.get(f"columns.{role}") == column
    assert "but is not used" not in words(app)


def test_choices_left_from_exact_times_are_explained_and_kept():
    study = sample("bcdeter")
    choices = {"curves.view": "cumulative-hazard", "curves.estimator": "weibull"}
    plan = with_choices(study.plan, choices)
    app = opened(menu.CURVES, study.read_bytes(), plan)
    assert "no hazard view" in words(app)
    assert app.session_state["workspace"].plan == plan
    assert app.multiselect(key="curves.overlays").value == ["weibull"]
    app.multiselect(key="curves.overlays").set_value([])
    app.selectbox(key="curves.view").set_value("survival").run()
    assert app.session_state["workspace"].plan == study.plan


def test_the_report_puts_the_thin_tail_after_the_figure():
    finding, figure, tail, *_ = result_section(*from_sample("lung"), ANALYSES[0]).blocks
    assert finding.text.startswith("Median survival")
    assert isinstance(figure, Chart)
    assert isinstance(tail, Sentence)
    assert tail.text.startswith("Fewer than 10%")


def test_the_headings_of_an_audit_are_understood():
    cohort, plan = from_csv(AUDIT)
    assert likely_columns(cohort.table).arm == "Treatment received"
    assert baseline.chosen_columns(cohort, plan) == ("Age at surgery",)
    assert data_notices(cohort) == ["Dates were read as day/month/year."]


def test_a_result_breaks_only_before_its_interval():
    html = markup.table(pd.DataFrame({"Median": ["6 (5 to 7)"], "p": ["< 0.001"]}))
    assert "<td><span>6</span> <span>(5 to 7)</span></td><td><span>&lt; 0.001</span></td>" in html
