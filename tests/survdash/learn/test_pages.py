"""The Learn pages without a browser: their common frame, their address and their tables."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from survdash.cohort.suggest import suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.resources import APP_SCRIPT
from survdash.ui import menu, state
from survdash.ui.learn import life_tables, simulator, steps
from survdash.ui.learn.lesson import PARTLY_RESTORED

TOPICS = {
    menu.STEP_BY_STEP: steps.TOPICS,
    menu.SIMULATOR: simulator.TOPICS,
    menu.LIFE_TABLES: life_tables.TOPICS,
}
SECRET = "Zq7secret"


def opened(page, workspace=None, **address):
    app = AppTest.from_file(APP_SCRIPT, default_timeout=120).switch_page(page.script)
    if workspace:
        app.session_state["workspace"] = workspace
    app.query_params.update(address)
    return app.run()


def html(app):
    assert not app.exception
    text = "".join(part.proto.body for part in app.get("html") if "<style>" not in part.proto.body)
    assert "sd-problem" not in text
    return text


def named(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def address(app):
    return {name: v[0] if isinstance(v, list) else v for name, v in app.query_params.items()}


def own_study():
    rows = "".join(f"{7331 + 17 * n},{int(n % 3 > 0)},{SECRET}{n % 3 % 2}\n" for n in range(30))
    content = f"time,status,arm\n{rows}".encode()
    table = read_table(content, f"{SECRET}.csv")
    plan = suggest(table, Plan()).plan.changed("grouping.columns", ("arm",))
    return state.Workspace(content, table, plan)


@pytest.mark.parametrize("page", menu.MENU["Learn"], ids=lambda page: page.title)
def test_every_topic_has_an_aim_a_key_sentence_labels_and_its_address(page):
    app = opened(page, colour="<b>red", topic="", step="-1", shape="nan", value="inf", year="3000")
    assert PARTLY_RESTORED in html(app)
    assert "red" not in address(app).values()
    for topic in TOPICS.get(page, [None]):
        if topic:
            app.query_params["topic"] = topic
        text = html(app.run())
        assert PARTLY_RESTORED not in text
        assert text.count("sd-key") == 1
        assert re.match(
            r'<p class="sd-caption">[^<]{50,95}\.</p>', app.main.get("html")[1].proto.body
        )
        assert app.code[0].value.partition("?")[2].split("&") == [
            f"{name}={value}" for name, value in address(app).items()
        ]
        for widget in (*app.selectbox, *app.slider, *app.select_slider, *app.multiselect):
            assert widget.label[0].isupper()
            assert widget.proto.label_visibility.value == widget.proto.label_visibility.VISIBLE


@pytest.mark.parametrize("source", ["typed", "loaded"])
@pytest.mark.parametrize(
    ("page", "button"), [(menu.STEP_BY_STEP, "Next"), (menu.LIKELIHOOD, "Jump to the maximum")]
)
def test_own_data_and_what_follows_from_them_never_reach_the_address(page, button, source):
    app = opened(page, own_study())
    usual = address(app)
    named(app.selectbox, "Data").set_value(source).run()
    if source == "typed":
        app.text_input[0].set_value("7331 7348 7365+")
        app.text_input[1].set_value("7331+ 7382 7399").run()
    assert address(app) == {}
    named(app.selectbox, "Group").set_value(2).run()
    named(app.button, button).click().run()
    assert re.search(r"7,?3\d\d", html(app))
    assert (f"{SECRET}1" in named(app.selectbox, "Group").options) == (source == "loaded")
    assert address(app) == {}
    assert not app.code
    # Not even the group's place, the step or the estimate is carried back to a sample.
    named(app.selectbox, "Data").set_value("drug6mp").run()
    assert address(app) == usual


def test_a_quick_click_is_not_undone_by_the_address_that_it_carries():
    app = opened(menu.STEP_BY_STEP)
    stale = address(app)
    for _ in range(2):
        app.query_params.update(stale)
        named(app.button, "Next").click().run()
    assert address(app)["step"] == "3"
    app.query_params.update(stale)  # The Back button: an older address, and no click.
    assert "S(6) =" in html(app.run())


@pytest.mark.parametrize("topic", ["kaplan-meier", "log-rank"])
def test_the_working_table_turns_to_the_page_of_the_step(topic):
    app = opened(menu.STEP_BY_STEP, data="lung", topic=topic)
    for step in (25, 26, 70, 2):
        text = html(named(app.slider, "Step").set_value(step).run())
        (now,) = re.findall(r'sd-key">At ([\d,]+) ', text)
        assert f">{now} ←<" in text


def test_a_year_named_twice_is_compared_once():
    app = opened(menu.LIFE_TABLES, compare="1950,1950")
    assert app.multiselect[0].value == [1950]
