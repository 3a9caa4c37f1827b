from survdash.samples import sample


def test_interval_censored_data_get_turnbull_curves(dashboard):
    dashboard.open()
    dashboard.click(sample("bcdeter").title)
    dashboard.go("Survival curves")
    assert "between 38 and 40 months" in dashboard.text()
    assert "falls somewhere within each shaded box" in dashboard.text()
    dashboard.choose("View", "1 − survival")
    assert "rises somewhere within each shaded box" in dashboard.text()
