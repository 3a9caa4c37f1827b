"""Dates and a column for each group are set up on the page, and layouts keep their own choices."""

LAYOUT = "How is follow-up recorded?"
# Read day first, follow-up is 31, 10 and 64 days. `score` could pass for a duration.
DATES = b"""a,b,c,score
01/01/2020,01/02/2020,,4
02/03/2020,,12/03/2020,7
05/04/2020,08/06/2020,,9
"""
STATUS_PER_ARM = b"Weeks,Drug,Placebo\n3,1,\n5,,1\n8,0,\n9,,1\n12,1,\n"
TIME_PER_ARM = b"t1,t2,relapse\n1,10,1\n12,20,0\n3,7,1\n"


def test_dates_with_an_order_a_cut_off_and_a_visit_to_another_layout(dashboard):
    dashboard.open().upload("dates.csv", DATES)
    dashboard.choose(LAYOUT, "As dates")
    for label, column in (("Start date", "a"), ("Event date", "b"), ("Last seen", "c")):
        dashboard.choose(label, column)
    assert "patients:" not in dashboard.text()
    dashboard.choose("Order of day and month", "day/month/year (dmy)")
    dashboard.choose("Show results in", "days")
    assert dashboard.table("Patients")[1][1:] == ["3", "2", "1", "10 to 64"]
    dashboard.fill("Cut-off date (optional)", "2020-05-15")
    assert dashboard.table("Patients")[1][1:] == ["3", "1", "2", "10 to 40"]

    dashboard.choose(LAYOUT, "As a duration")
    dashboard.choose("Time", "score")
    dashboard.choose("Event", "No column: all had the event")
    assert "ut-off" not in dashboard.text()
    assert dashboard.table("Patients")[1][1:] == ["3", "3", "0", "4 to 9"]
    dashboard.choose(LAYOUT, "As dates")
    assert dashboard.table("Patients")[1][1:] == ["3", "1", "2", "10 to 40"]


def test_a_status_column_then_a_time_column_for_each_group(dashboard):
    dashboard.open().upload("prism.csv", STATUS_PER_ARM)
    dashboard.choose(LAYOUT, "A status column for each group")
    dashboard.choose("Status columns", "Drug")
    dashboard.choose("Status columns", "Placebo")
    assert dashboard.table("Patients")[1:] == [
        ["Drug", "3", "2", "1", "3 to 12"],
        ["Placebo", "2", "2", "0", "5 to 9"],
    ]

    dashboard.upload("pairs.csv", TIME_PER_ARM)
    dashboard.choose(LAYOUT, "A time column for each group")
    dashboard.choose("Time columns", "t1")
    dashboard.choose("Time columns", "t2")
    dashboard.choose("Status of time column 2", "relapse")
    assert dashboard.table("Patients")[1:] == [
        ["t1", "3", "3", "0", "1 to 12"],
        ["t2", "3", "2", "1", "7 to 20"],
    ]
