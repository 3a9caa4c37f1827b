from itertools import combinations

from plotly.offline import get_plotlyjs

from survdash.plan.display import Style
from survdash.render.screen.forest import screen_forest
from survdash.samples import sample
from tests.survdash.render.forests import FORESTS, HOSTILE

DRAW = """async ([figure, width]) => {
    const plot = document.body.appendChild(document.createElement("div"));
    await Plotly.newPlot(plot, figure.data, {...figure.layout, width});
    const texts = [...plot.querySelectorAll(".annotation-text, .xtick text")]
        .filter(text => text.textContent)
        .map(text => ({text: text.textContent, ...text.getBoundingClientRect().toJSON()}));
    plot.remove();
    return texts;
}"""


def overlap(a, b):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > 0 and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 1


def test_text_is_literal_inside_the_figure_and_never_overlaps(browser):
    with browser.new_page() as page:
        page.set_content("<body style='margin: 0'>")
        page.add_script_tag(content=get_plotlyjs())
        for name, forest in FORESTS.items():
            figure = screen_forest(forest, Style())
            for width in (520, 1000):
                texts = page.evaluate(DRAW, [figure, width])
                height = figure["layout"]["height"]
                assert all(0 <= t["left"] < t["right"] <= width for t in texts), name
                assert all(0 <= t["top"] < t["bottom"] <= height for t in texts), name
                assert not [pair for pair in combinations(texts, 2) if overlap(*pair)], name
            if len(forest.rows) > 1:
                assert HOSTILE.replace(" ", "") in [t["text"].replace(" ", "") for t in texts]


def test_subgroups_follow_the_chosen_cut(dashboard):
    dashboard.open()
    dashboard.click(sample("veteran").title)
    dashboard.go("Cox regression")
    dashboard.click("Subgroups")
    dashboard.choose("Subgroups by", "age")
    assert "interaction p = 0.32" in dashboard.text()
    dashboard.expand("Cut points")
    dashboard.fill("Cut at", "65")
    assert dashboard.table("Hazard ratios by subgroup")[-1][1] == "> 65"
