from survdash.samples import sample


def test_a_ratio_is_adjusted_and_shown_on_the_curves(dashboard):
    dashboard.open()
    dashboard.click(sample("lung").title)
    dashboard.go("Cox regression")
    assert "Female against Male, was 0.59 (95% CI 0.42 to 0.82" in dashboard.text()
    dashboard.choose("Covariates", "age")
    dashboard.expand("Units and references")
    dashboard.fill("Per rise of", "0")
    assert "The step must be above 0" in dashboard.text()
    dashboard.fill("Per rise of", "10")
    assert "age, per 10" in dashboard.text()
    assert "Adjusted for age, the hazard ratio" in dashboard.text()
    assert "0.60 (95% CI 0.43 to 0.83" in dashboard.text()
    dashboard.go("Survival curves")
    dashboard.expand("Show")
    dashboard.toggle("Hazard ratio")
    dashboard.choose("Reference group", "Female")
    assert "Male: 1.70 (1.23 to 2.36)" in dashboard.text()
