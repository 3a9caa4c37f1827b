"""No choice changes its meaning because another one changed."""

from tests.browser.driver import TIMEOUT

FOLLOW_UP = b"""os_days,died,pfs_weeks
200,1,10
800,1,110
1200,0,150
4000,1,560
"""
FILE_UNIT = "The file's times are in"


def shown(dashboard, label):
    return dashboard.page.get_by_label(label, exact=True).input_value()


def test_typed_times_outlast_a_change_of_column_unit_and_layout(dashboard):
    dashboard.open().upload("trial.csv", FOLLOW_UP)
    dashboard.choose("Time", "os_days")
    dashboard.choose("Event", "died")
    dashboard.choose(FILE_UNIT, "years")
    assert "10 days count as 10 years" in dashboard.text()
    dashboard.click("Convert days to years")
    assert (shown(dashboard, FILE_UNIT), shown(dashboard, "Show results in")) == ("days", "years")

    dashboard.expand("Landmark and horizon")
    dashboard.fill("Landmark (years)", 2)
    dashboard.fill("Horizon (years)", 10)
    dashboard.choose("Time", "pfs_weeks")
    dashboard.choose("How is follow-up recorded?", "As dates")
    assert shown(dashboard, "Landmark (years)") == "2"
    dashboard.choose("How is follow-up recorded?", "As a duration")
    dashboard.choose("Show results in", "days")
    assert shown(dashboard, "Landmark (days)") == "2 years"
    assert shown(dashboard, "Horizon (days)") == "10 years"
    # 110 weeks are 770 days, and 560 weeks are past the horizon.
    assert dashboard.table("Patients")[1][1:4] == ["3", "1", "2"]
    assert dashboard.table("Patients")[1][4] == "39.5 to 2,922"


def start_upload(dashboard, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    dashboard.page.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(file)


def test_a_click_before_the_lists_appear_resets_none(dashboard, page):
    lists = []

    def hold_back(route):
        lists.append(route)

    page.route("**/static/js/{Selectbox,Multiselect}.*", hold_back)
    dashboard.open()
    start_upload(dashboard, "trial.csv", b"ward,days,died\nA,5,1\nB,8,0\nA,9,1\n")
    page.get_by_text("Filter patients").click()
    page.locator("details[open] [data-testid=stHorizontalBlock]").wait_for(state="attached")
    assert lists
    for route in lists:
        route.continue_()
    dashboard.wait()
    assert [shown(dashboard, label) for label in ("Time", "Event")] == ["days", "died"]
    dashboard.expand("Arrange groups")
    assert "3 patients: 2 died, 1 censored" in dashboard.text()


def test_a_click_before_the_lists_are_updated_brings_no_old_value_back(dashboard, page):
    """The server's answer is on its way when the click sends what the lists still show."""
    waiting, slow = [], False

    def connect(browser):
        server = browser.connect_to_server()
        server.on_message(
            lambda sent: waiting.append((browser, sent)) if slow else browser.send(sent)
        )

    page.route_web_socket("**/_stcore/stream", connect)
    dashboard.open().upload("trial.csv", FOLLOW_UP)
    dashboard.choose("Time", "os_days")
    dashboard.choose("Event", "died")
    slow = True
    page.get_by_label("Time", exact=True).click()
    page.get_by_role("option", name="pfs_weeks").click()
    for _ in range(TIMEOUT * 20):
        if any(b"Times (weeks)" in sent for _, sent in waiting):
            break
        page.wait_for_timeout(50)
    page.get_by_text("Filter patients").click()
    page.wait_for_timeout(300)
    slow = False
    for browser, sent in waiting:
        browser.send(sent)
    page.get_by_label("Add a filter").wait_for()
    dashboard.wait()
    assert shown(dashboard, FILE_UNIT) == "weeks"
