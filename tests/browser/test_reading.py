"""From an upload to the right curve: a question answered in one click, and a cell explained."""

import pytest

from tests.survdash.intake.infer.audit import DATES, DAYS, DIED, after, changed, coded, csv_of

PORTAL = b"""#Patient\tOverall Survival (Months)\tOverall Survival Status\tDFS\tDFS Status
#Identifier\tMonths since diagnosis\tStatus\tMonths\tStatus
#STRING\tNUMBER\tSTRING\tNUMBER\tSTRING
#1\t1\t1\t1\t1
PATIENT_ID\tOS_MONTHS\tOS_STATUS\tDFS_MONTHS\tDFS_STATUS
P-1\t4\t1:DECEASED\t2\t1:Recurred/Progressed
P-2\t9\t0:LIVING\t9\t0:DiseaseFree
P-3\t15\t1:DECEASED\t[Not Available]\t[Not Available]
P-4\t30\t0:LIVING\t11\t1:Recurred/Progressed
"""


def levels(dashboard):
    """The heights of the curve's steps."""
    lines = (trace for trace in dashboard.traces() if not trace.get("fill"))
    curve = next(trace for trace in lines if trace.get("name") == "All patients")
    return [height / curve["y"][0] for height in dict.fromkeys(curve["y"])]


def test_a_portal_file_with_two_endpoints_takes_one_click(dashboard):
    dashboard.open()
    dashboard.upload("data_clinical_patient.txt", PORTAL)
    assert "more than one endpoint" in dashboard.text()
    assert dashboard.table("The first rows")[1][:3] == ["6", "4", "1:DECEASED"]
    dashboard.click("Use this (likeliest)")
    assert "Not used for the outcome: 'DFS_MONTHS' and 'DFS_STATUS'" in dashboard.text()
    dashboard.click("Show the curves")
    assert levels(dashboard) == pytest.approx([1, 3 / 4, 3 / 8], abs=1e-3)


def test_a_dated_sheet_is_worked_through_and_drawn(dashboard):
    sheet = {**DATES, "Date of death": after(DAYS, DIED, "Alive"), "Days to surgery": [9, 21] * 12}
    dashboard.open()
    dashboard.upload("audit.csv", csv_of(sheet))
    worked = dashboard.table("How some rows were read")
    assert worked[1][2:] == ["Alive", "13/05/2015", "120 days", "censored"]
    assert "Not used for the outcome: 'Days to surgery'" in dashboard.text()
    dashboard.click("Show the curves")
    assert levels(dashboard)[:3] == pytest.approx([1, 22 / 23, 21 / 23], abs=1e-3)


def test_a_cell_is_explained_on_the_page(dashboard):
    sheet = {"days": changed(DAYS, p1="<1", p2="<1"), "status": coded("Dead", "Alive")}
    dashboard.open()
    dashboard.upload("audit.csv", csv_of(sheet))
    assert "survival is likely to look better" in dashboard.text()
    dashboard.choose("Means", "Another value…")
    dashboard.fill("Read as", "0.5")
    assert "24 patients: 16 died, 8 censored, 0 excluded" in dashboard.text()
    assert "'<1' is read as '0.5' (2 rows)" in dashboard.text()
