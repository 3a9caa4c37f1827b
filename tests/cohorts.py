"""Cohorts and the parts of sections, for tests."""

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.samples import sample
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.section import Note, ResultTable, Sentence


def with_choices(plan, choices):
    for path, value in (choices or {}).items():
        plan = plan.changed(path, value)
    return plan


def from_sample(name, choices=None):
    """(cohort, plan) of a sample, with choices such as {"curves.view": "incidence"}."""
    study = sample(name)
    plan = with_choices(study.plan, choices)
    return build_cohort(read_table(study.read_bytes(), f"{name}.csv"), plan), plan


def from_csv(text, choices=None):
    plan = with_choices(Plan(), choices)
    table = read_table(text.encode(), "test.csv", plan.reading)
    plan = suggest(table, plan).plan
    return build_cohort(table, plan), plan


def charts(section):
    return [block for block in section.blocks if isinstance(block, Chart)]


def table(section, name):
    return next(b for b in section.blocks if isinstance(b, ResultTable) and b.name == name)


def shown_rows(section, name):
    found = table(section, name)
    return found.present(found.values).to_numpy().tolist()


def sentences(section):
    return " ".join(block.text for block in section.blocks if isinstance(block, Sentence))


def notes(section):
    return " ".join(block.text for block in section.blocks if isinstance(block, Note))
