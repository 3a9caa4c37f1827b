"""What the lines of the filter fold say is what they do."""

from survdash.ui import menu
from tests.cohorts import from_csv
from tests.survdash.ui.test_first_analysis import opened, words

ROWS = "days,died,site,operated\n1,1,A,01/06/2020\n2,1,B,06/01/2020\n3,0,C,02/02/2020\n"


def with_filters(*filters):
    plan = from_csv(ROWS)[1].changed("selection.filters", filters)
    app = opened(menu.DATA, ROWS.encode(), plan)
    app.session_state["fold:Filter patients"] = True
    return app.run()


def lists(app):
    return {box.label: box for box in app.selectbox}


def test_two_saved_lines_for_one_column_are_shown_as_one_and_keep_their_patients():
    app = with_filters({"column": "site", "values": ["A"]}, "site=B")
    assert "2 patients: 2 died" in words(app)
    assert app.multiselect(key="filter:0:values").value == ["A", "B"]
    assert lists(app)["Comparison of filter 1"].options[0] == "is one of"
    assert "Column of filter 2" not in lists(app)


def test_the_order_of_a_filters_dates_is_asked_beside_it():
    app = with_filters("operated>2020-03-01")
    assert "could be 1 June 2020" in words(app)
    lists(app)["Order of day and month"].set_value("mdy").run()
    assert app.session_state["workspace"].cohort().data.time.tolist() == [2]
