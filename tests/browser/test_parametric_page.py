"""The Parametric models page. The numbers are R's, for the lung data."""


def test_rank_the_families_read_one_and_compare_groups(dashboard):
    dashboard.open("parametric_models").click("Advanced lung cancer")
    dashboard.go("Parametric models")
    assert dashboard.table("ranked by AIC")[1][:4] == ["Weibull", "4", "−1,147.08", "2,302.2"]
    assert dashboard.table("not ranked")[1][0] == "Pareto"

    dashboard.click("One model")
    dashboard.fill("Extrapolate to (days)", 2000)
    beyond = next(t for t in dashboard.traces() if t["name"] == "Male, Weibull, extrapolated")
    assert (beyond["x"][0], beyond["x"][-1]) == (1022, 2000)
    assert dashboard.table("Median and mean")[1][:2] == ["Male", "264.6 (225.0 to 311.2)"]

    dashboard.click("Compare groups")
    assert "χ² = 13.40 on 1 df" in dashboard.text()
    dashboard.choose("Compare", "Survival at a time")
    dashboard.fill("At time (days)", 365)
    assert "difference in survival at 365 days" in dashboard.text()
