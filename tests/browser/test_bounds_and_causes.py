"""Bounds and competing events are set up on the Data page, and other pages follow."""

CAUSES = b"months,status\n1,Relapse\n2,Death\n3,Alive\n4,Death\n5,Relapse\n"


def test_pages_that_need_exact_times_say_so_once_without_controls(dashboard):
    dashboard.open().upload("visits.csv", b"left,right\n0,5\n2,4\n3,3\n6,\n")
    assert dashboard.table("Patients")[1][1:6] == ["4", "1", "1", "1", "1"]
    for title in ("Compare groups", "Cox regression", "Competing risks", "Hazard"):
        dashboard.go(title)
        assert dashboard.text().count("needs the exact time") == 1, title
        widgets = dashboard.page.get_by_test_id("stMain").locator("input, button:visible")
        assert widgets.count() == 1, title  # the sample that has exact times


def test_a_value_is_the_event_or_competing_but_never_both(dashboard):
    dashboard.open().upload("causes.csv", CAUSES)
    dashboard.choose("Value that means the event", "Relapse")
    dashboard.choose("Competing events", "Death")
    assert "2 relapsed, 2 had a competing event, 1 censored" in dashboard.text()
    dashboard.choose("Value that means the event", "Death")
    assert "4 had the event, 1 censored" in dashboard.text()
