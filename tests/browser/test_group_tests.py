from survdash.samples import sample


def test_the_figure_follows_the_chosen_test(dashboard):
    dashboard.open()
    dashboard.click(sample("drug6mp").title)
    dashboard.go("Compare groups")
    dashboard.choose("Stratify by", "pair")
    dashboard.choose("Test", "Fleming-Harrington")
    # In a pair only the first event counts, and late emphasis gives it no weight.
    assert "cannot be compared" in dashboard.text()
    dashboard.fill("Late emphasis, q", "0")
    assert "χ² = 10.71 on 1 df" in dashboard.text()
    dashboard.go("Survival curves")
    assert "Fleming-Harrington (0, 0) p = 0.001" in dashboard.text()
    assert "stratified by pair" in dashboard.text()
