"""The choices under "Edit figure"."""

CSV = "months,died,group\n" + "".join(f"{n},{int(n % 5 > 0)},{'AB'[n % 2]}\n" for n in range(1, 30))


def test_title_colours_and_names_reach_the_figure_and_the_tables(dashboard):
    dashboard.open().upload("trial.csv", CSV.encode())
    dashboard.go("Survival curves")
    dashboard.click("Edit figure")
    dashboard.fill("Title", "Age <b> $5")
    dashboard.choose("Colours", "Black and white")
    dashboard.fill("Name of group 1", ">65")
    dashboard.fill("Name of group 2", ">65")
    assert "Another group has that name" in dashboard.text()
    assert dashboard.page.locator(".gtitle").first.text_content() == "Age <b> $5"
    lines = {t["name"]: t["line"] for t in dashboard.traces() if t.get("meta") == "line"}
    assert lines[">65"]["color"] == lines["B"]["color"] == "#000000"
    assert lines[">65"]["dash"] != lines["B"]["dash"]
    assert [row[0] for row in dashboard.table("Medians")[1:]] == [">65", "B"]
    assert not dashboard.page.locator(".modebar-btn").count()


def test_the_editor_leaves_the_curves_in_view(dashboard):
    dashboard.open().upload("trial.csv", CSV.encode())
    dashboard.go("Survival curves")
    dashboard.click("Edit figure")
    curves = dashboard.page.locator(".scatterlayer").first.bounding_box()
    editor = dashboard.page.get_by_test_id("stPopoverBody").bounding_box()
    assert editor["x"] > curves["x"] + curves["width"]


def test_a_table_fades_only_while_there_is_more_to_its_right(dashboard):
    page, mask = dashboard.page, "getComputedStyle(document.querySelector('.sd-table')).maskImage"
    dashboard.open().go("Step by step")
    page.wait_for_function(f"{mask} === 'none'")
    page.set_viewport_size({"width": 820, "height": 900})
    page.wait_for_function(f"{mask}.includes('gradient')")
    table = page.locator(".sd-table").first
    assert table.evaluate("table => (table.scrollLeft = 1000, table.scrollLeft)") > 0
    page.wait_for_function(f"{mask} === 'none'")
