from survdash.samples import sample


def test_curves_follow_stated_values_and_the_model_is_checked(dashboard):
    dashboard.open()
    dashboard.click(sample("veteran").title)
    dashboard.go("Cox regression")
    dashboard.click("Predicted curves")
    dashboard.choose("Covariates", "karnofsky")
    assert "karnofsky = 60 (median)" in dashboard.text()
    dashboard.fill("Held value 1", "150")
    assert "karnofsky = 150 lies outside the data" in dashboard.text()
    dashboard.choose("A curve for each", "karnofsky")
    dashboard.fill("At the values", "30 90")
    assert "for karnofsky = 90" in dashboard.text()
    dashboard.click("Check the model")
    assert "Hazards did not look proportional" in dashboard.text()
