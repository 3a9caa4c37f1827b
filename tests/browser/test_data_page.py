"""Questions about how a file is read are answered on the page, and nothing is lost meanwhile."""

import io

import pandas as pd

# The title raises a routine notice, which the reminder on other pages does not count.
PASTED = "Audit\ntime\tstatus\tname\n1\t1\tAnn\n-2\t1\tBob\n3\t0\tCy\n-4\t0\tDi"


def workbook():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        for sheet, n in (("North", 6), ("South", 8)):
            rows = pd.DataFrame({"months": range(1, n + 1), "died": [0, 1] * (n // 2)})
            rows.to_excel(writer, sheet_name=sheet, index=False)
    return content.getvalue()


def test_paste_then_a_sheet_then_a_decimal_mark(dashboard):
    dashboard.open().expand("Paste cells from a spreadsheet")
    dashboard.fill("Cells, with their column names", PASTED)
    dashboard.click("Read these cells")
    assert "separator: tab" in dashboard.text()
    assert "4 rows read = 2 used + 2 excluded + 0 filtered out" in dashboard.text()
    assert "Event: '1'. Censored: '0'." in dashboard.text()
    excluded = pd.read_csv(io.BytesIO(dashboard.download("Download excluded-rows.csv")))
    assert excluded.to_numpy().tolist() == [
        [4, "time is negative (-2)", -2, 1, "Bob"],
        [6, "time is negative (-4)", -4, 0, "Di"],
    ]
    dashboard.go("Survival curves")
    dashboard.go("2 excluded rows may affect these results. See the Data page")

    dashboard.upload("sites.xlsx", workbook())
    assert "Pasted cells is still loaded" in dashboard.text()
    assert "sites.xlsx" not in dashboard.page.get_by_test_id("stFileUploader").inner_text()
    dashboard.choose("Sheet", "South")
    assert "8 patients" in dashboard.text()
    dashboard.expand("How the file is read")
    dashboard.choose("Sheet", "North")
    assert "6 patients" in dashboard.text()
    dashboard.fill("Header row", 99)
    assert "still loaded as before" in dashboard.text()
    assert "6 patients" in dashboard.text()

    dashboard.upload("marks.txt", b"time\tstatus\n1,250\t1\n2,500\t0\n")
    assert "patients:" not in dashboard.text()
    dashboard.choose("Decimal mark", "comma")
    assert dashboard.table("Patients")[1][-1] == "1.25 to 2.5"


def test_an_endpoint_and_the_meaning_of_blanks_are_asked_in_place(dashboard):
    rows = b"PARAMCD,AVAL,CNSR\nOS,5,0\nPFS,2,0\nOS,9,1\nPFS,4,0\n"
    dashboard.open().upload("adtte.csv", rows)
    dashboard.choose("Endpoint", "OS")
    assert dashboard.table("Patients")[1][1:] == ["2", "1", "1", "5 to 9"]
    assert "for whom PARAMCD is 'OS'" in dashboard.text()

    dashboard.upload("blanks.csv", b"months,died\n3,1\n5,\n8,1\n")
    assert "patients:" not in dashboard.text()
    dashboard.toggle("Blank means censored")
    assert "3 patients: 2 died, 1 censored, 0 excluded" in dashboard.text()
