from dataclasses import replace

import pytest

from survdash.plan import Plan
from survdash.plan.display import Style
from survdash.render import palette
from survdash.sections.blocks import axes
from survdash.sections.blocks.chart import Band, Line, Marks
from survdash.sections.blocks.figure_text import automatic_titles, edited, subjects
from survdash.sections.blocks.forest import Forest, ratio_axis
from survdash.sections.shared.curves.figure import curves_chart
from tests.cohorts import from_csv
from tests.survdash.render.charts import curves, groups

GREY = Style(palette="black-and-white")
TYPED = {"title": "Figure <1>", "x": "Months on study", "y": "Alive (%)"}
CSV = "months,died,arm\n" + "".join(f"{n},{int(n % 5 > 0)},{'ABC'[n % 3]}\n" for n in range(1, 40))


def survival(choices=None):
    cohort, plan = from_csv(CSV, {"grouping.columns": ("arm",)} | (choices or {}))
    return curves_chart(cohort, plan, axes.time_axis(cohort, plan)[0])


def typed_on(figure):
    style = Style()
    for part, subject in subjects(figure).items():
        style = style.retitled(figure.name, part, subject, TYPED[part])
    return style


@pytest.mark.parametrize("figure", [curves(["A"]), Forest("f", ratio_axis("Ratio", []), (), ())])
def test_typed_titles_survive_saving_and_belong_to_one_figure(figure):
    plan = Plan(style=typed_on(figure))
    loaded = Plan.model_validate_json(plan.model_dump_json())
    assert hash(loaded) == hash(plan)
    assert automatic_titles(edited(figure, loaded.style)) == TYPED
    other = replace(figure, name="other")
    assert automatic_titles(edited(other, loaded.style)) == automatic_titles(figure)


def test_an_empty_title_is_automatic():
    style = Style().retitled("f", "x", "Time", "Age")
    assert style.retitled("f", "x", "Time", "  ") == Style()


@pytest.mark.parametrize(
    ("change", "lapsed"),
    [
        ({"timescale.unit": "years"}, {"x"}),
        ({"style.percent": False}, {"y"}),
        ({"curves.view": "incidence"}, {"title", "y"}),
        ({"curves.view": "log-minus-log"}, {"title", "x", "y"}),
        ({"curves.bands": False}, set()),
    ],
)
def test_a_typed_title_lapses_with_what_it_described(change, lapsed):
    changed = survival(change)
    expected = TYPED | {part: automatic_titles(changed)[part] for part in lapsed}
    assert automatic_titles(edited(changed, typed_on(survival()))) == expected


def test_a_typed_y_title_lapses_with_the_event_that_the_title_names():
    style = typed_on(curves(["A"], title="Relapse"))
    assert edited(curves(["A"], title="Death"), style).y.title == "Overall survival"


def look(item, style):
    asked = getattr(item, "dash", "solid")
    return palette.colour(item.colour, style), palette.dash(item.colour, asked, style)


def layers(chart, kind):
    return [layer for layer in chart.layers if isinstance(layer, kind)]


@pytest.mark.parametrize("style", [Style(), GREY])
@pytest.mark.parametrize("number", [1, 2, 3, 4, 8, 9, 12])
@pytest.mark.parametrize("extra", [(), ("dash",), ("dash", "dot")])
def test_lines_differ_or_the_caption_says_so_and_keys_match(style, number, extra):
    chart = curves(groups(number))
    broken = [replace(line, dash=dash) for line in layers(chart, Line) for dash in extra]
    chart = edited(replace(chart, layers=(*chart.layers, *broken)), style)
    looks = [look(line, style) for line in layers(chart, Line)]
    main = looks[:number]
    assert len(set(main)) == number
    assert not {dash for _, dash in main} & set(extra)
    assert [dash for _, dash in looks[number:]] == list(extra) * number
    assert [look(entry, style) for entry in chart.legend] == main
    assert [look(row, style) for row in chart.risk_table[0].rows] == main
    by_shade = style is GREY and bool(extra) and number in {2, 3}
    assert by_shade == ("shade of grey shows the group" in chart.caption)
    alike = len(set(looks)) < len(looks)
    assert alike == ("look alike" in chart.caption)
    assert alike == (bool(extra) and number > (3 if style is GREY else 8))


@pytest.mark.parametrize(("number", "alike"), [(3, False), (4, True)])
def test_points_without_lines_differ_in_grey_or_the_caption_says_so(number, alike):
    chart = curves(groups(number))
    chart = edited(replace(chart, layers=tuple(layers(chart, Marks))), GREY)
    assert len({palette.colour(marks.colour, GREY) for marks in chart.layers}) == 3
    assert ("look alike" in chart.caption) == alike


def test_three_grey_confidence_bands_are_left_out_with_a_word():
    chart = survival()
    assert len(layers(edited(chart, Style()), Band)) == 3
    grey = edited(chart, GREY)
    assert not layers(grey, Band)
    assert "bands are left out" in grey.caption
    assert "Shading" not in grey.caption


def test_other_shading_stays_in_grey():
    chart = curves(groups(3), caption="The shaded area is the restricted mean.")
    assert len(layers(edited(chart, GREY), Band)) == 3
