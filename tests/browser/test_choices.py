"""No choice changes its meaning because another one changed."""

from tests.browser.driver import TIMEOUT

FOLLOW_UP = b"""os_days,died,followup_weeks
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
    dashboard.choose("Time", "followup_weeks")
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
    page.get_by_role("option", name="followup_weeks").click()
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


CLINIC = b"""months,died,age,site,operated
3,1,40,North,13/01/2019
5,0,50,South,02/06/2019
8,1,60,East,31/12/2019
9,1,65,North,01/01/2020
12,0,70,South,05/03/2020
20,1,80,East,20/07/2020
25,1,85,North,09/09/2021
"""


def groups(dashboard):
    return [row[:2] for row in dashboard.table("Patients")[1:]]


def test_named_bands_follow_their_cut_and_dates_are_filtered(dashboard):
    dashboard.open().upload("clinic.csv", CLINIC)
    dashboard.choose("Group", "age")
    dashboard.expand("Arrange groups")
    dashboard.choose("Cut the group column", "At the tertiles")
    dashboard.fill("Name of group 1", "Young")
    dashboard.choose("Reference group", "> 70")
    dashboard.expand("Filter patients")
    dashboard.choose("Add a filter", "operated")
    dashboard.choose("Comparison of filter 1", "is on or after")
    dashboard.fill("Value of filter 1", "2020-01-01")
    assert "operated is on or after 1 January 2020" in dashboard.text()
    assert groups(dashboard) == [["Young", "2"], ["> 70 to ≤ 80", "1"], ["> 80", "1"]]
    assert shown(dashboard, "Reference group") == "> 80"

    dashboard.choose("Cut the group column", "At values that I type")
    dashboard.fill("Cut points of the group column", "70 85")
    dashboard.choose("Bands of the group column", "< cut point, ≥ cut point")
    assert groups(dashboard) == [["Young", "1"], ["≥ 70 to < 85", "2"], ["≥ 85", "1"]]
    assert shown(dashboard, "Reference group") == "≥ 85"
    dashboard.fill("Cut points of the group column", "70")
    assert groups(dashboard) == [["Young", "1"], ["≥ 70", "3"]]
    assert "no longer apply: the choice of reference" in dashboard.text()


def test_the_values_of_one_column_share_a_line_and_a_second_file_is_asked_about(dashboard, page):
    dashboard.open().upload("clinic.csv", CLINIC)
    dashboard.expand("Filter patients")
    dashboard.choose("Add a filter", "site")
    dashboard.choose("Value of filter 1", "North")
    dashboard.choose("Add a filter", "site")
    assert "choose both in that line" in dashboard.text()
    assert not page.get_by_label("Column of filter 2").count()
    dashboard.choose("Value of filter 1", "East")
    assert shown(dashboard, "Comparison of filter 1") == "is one of"
    assert "5 patients:" in dashboard.text()

    dashboard.upload("later.csv", CLINIC.replace(b"East", b"West"))
    assert "an update of the same study, or a new study?" in dashboard.text()
    assert "5 patients:" in dashboard.text()
    dashboard.click("An update: keep my choices")
    assert "3 patients:" in dashboard.text()
    assert "no longer asks that site is 'East'" in dashboard.text()

    dashboard.upload("other.csv", CLINIC.replace(b"North", b"Leeds"))
    dashboard.click("A new study: start afresh")
    assert "7 patients:" in dashboard.text()
    assert not page.get_by_label("Column of filter 1").count()
