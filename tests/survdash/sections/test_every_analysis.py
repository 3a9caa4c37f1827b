"""Every analysis, on awkward cohorts, gives a readable section or a plain refusal."""

import re

import pytest

import survengine as se
from survdash.errors import InputError
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import ResultTable
from survdash.sections.catalogue import ANALYSES
from tests.cohorts import from_csv, from_sample, notes

pytestmark = pytest.mark.filterwarnings("error")

TIMES = (2, 3, 5, 8, 9, 13, 14, 17, 21, 22, 26, 30, 31, 37, 41, 47)
STATUS = ("1", "1", "0", "2", "1", "1", "2", "1", "0", "1", "1", "0", "1", "1", "0", "1")
AGES = (61, 48, 55, 70, 66, 52, 74, 59, 63, 45, 68, 57, 50, 72, 47, 64)
UNREADABLE = re.compile(r"\b(nan|NaN|inf|None)\b|<NA>|\d{16}|(,\d{3}){5}")
# Not a time or a count of patients, which may have any size.
ABSURD = re.compile(
    r"(\de[+−-]?\d+|\d{3},\d{3}|\d,\d{3},\d{3}|0\.0{5}\d+)(?= \(95|\)| to |;| \(\d.* to )"
    r"|(?<![\d.])0\.0+ \("
)


def study(times=TIMES, status=STATUS, arms=("A", "B"), ages=AGES, choices=None, **further):
    columns = {
        "time": times,
        "status": status,
        "arm": [arms[row % len(arms)] for row in range(len(times))],
        "age": ages,
        "site": ["North" if row % 4 < 2 else "South" for row in range(len(times))],
        **further,
    }
    rows = (",".join(str(v[row % len(v)]) for v in columns.values()) for row in range(len(times)))
    plan = {
        "columns.time": "time",
        "columns.event": "status",
        "columns.event_values": ("1",),
        "columns.competing_values": ("2",) if "2" in status[: len(times)] else (),
        "columns.unit": "months",
        "grouping.columns": ("arm",),
        "cox.covariates": [{"column": "age", "kind": "number"}],
        "subgroups.variables": [{"column": "site"}],
        **{f"columns.{name}": name for name in further},
    }
    return from_csv("\n".join([",".join(columns), *rows]), plan | (choices or {}))


AWKWARD = {
    "one patient": lambda: study([5]),
    "no events": lambda: study(status=["0"]),
    "one group": lambda: study(arms=["A"]),
    "a group without events": lambda: study(status=["1", "0", "2", "0"]),
    "equal times": lambda: study([7] * 16),
    "only time 0": lambda: study([0] * 16),
    "an event at 0": lambda: study((0, *TIMES[1:])),
    "counts": lambda: study(count=[3, 1, 2_100_000, 40, 0]),
    "delayed entry": lambda: study(entry=[max(time - 4, 0) for time in TIMES]),
    "fifty groups": lambda: study(range(1, 101), arms=[f"G{n}" for n in range(50)]),
    "tiny times": lambda: study([time * 1e-9 for time in TIMES]),
    "huge times": lambda: study([time * 1e12 for time in TIMES]),
    "markup": lambda: study(arms=["<b>", "=1+1"]),
    "tiny covariate": lambda: study(ages=[age * 1e-6 for age in AGES]),
    "huge step": lambda: study(choices={"cox.covariates": [{"column": "age", "per": 1e5}]}),
}
# Each has a layout or a kind of censoring that the cohorts above lack.
QUICK_SAMPLES = ("bcdeter", "channing")


def strings(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from strings(item)
    elif hasattr(value, "__dataclass_fields__"):
        yield from strings(tuple(vars(value).values()))


def readable_text(section):
    """Pairs of a piece of text and whether it is about a ratio."""
    yield from ((text, False) for text in section.methods)
    for block in section.blocks:
        if isinstance(block, ResultTable):
            shown = block.present(block.values.head(60))
            for heading, cells in shown.items():
                is_ratio = bool(re.search(r"\b([Rr]atio|HR)\b", heading))
                yield from ((f"{heading}: {cell}", is_ratio) for cell in cells)
        for text in strings(block):
            worded = not isinstance(block, Chart) and re.search(r"\bratio\b", text)
            yield text, isinstance(block, Forest) or bool(worded)


def faults(cohort, plan, analysis):
    try:
        section = analysis.build(cohort, plan)
    except (InputError, se.SurvivalError) as refusal:
        texts = [(str(refusal), False)]
    else:
        assert section.blocks
        texts = readable_text(section)
    return [
        f"{analysis.key}: {text}"
        for text, is_ratio in texts
        if UNREADABLE.search(text) or (is_ratio and ABSURD.search(text))
    ]


def all_faults(cohort, plan, skipped=None):
    applying = [one for one in ANALYSES if one.applies(cohort, plan) and one.key != skipped]
    assert applying
    return [fault for analysis in applying for fault in faults(cohort, plan, analysis)]


def test_absurd_ratios_are_recognised():
    absurd = ["466,660 (95% CI 2 to 9)", "2 (1 to 3.1e+08)", "0.00 (0.00 to 4)", "2 (1e−09 to 5)"]
    assert all(map(ABSURD.search, absurd))
    assert not ABSURD.search("1.00 (95% CI 0.138 to >10,000) at 1.300e−08 months")


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_cohorts(name):
    # Nine families in fifty groups would take longer than all the rest together.
    skipped = "parametric-families" if name == "fifty groups" else None
    assert all_faults(*AWKWARD[name](), skipped) == []


@pytest.mark.parametrize("name", QUICK_SAMPLES)
def test_samples(name):
    assert all_faults(*from_sample(name)) == []


@pytest.mark.parametrize(
    "key",
    ["cox-curves", "hazard", "life-table", "conditional", "parametric-model", "parametric-groups"],
)
def test_a_probability_with_competing_events_censored_says_so(key):
    build = next(analysis.build for analysis in ANALYSES if analysis.key == key)
    assert "overstates the risk" in notes(build(*study()))
    assert "overstates the risk" not in notes(build(*study(status=["1", "1", "0"])))
