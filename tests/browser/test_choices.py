"""No choice changes its meaning because another one changed."""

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
