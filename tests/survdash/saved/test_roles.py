"""A saved analysis can follow a renamed column only if every choice that names one is known."""

from survdash.plan import Plan
from survdash.saved.columns import ROLES
from tests.survdash.saved.fields import accepted

# Covariates of the Cox model, which fall back to a default and which `respelled` renames.
TERMS = {"cox_checks.term", "cox_checks.against", "cox_curves.by", "cox_curves.held.covariate"}
# A type cannot tell a column from other text, so a new text choice goes in ROLES or here.
OTHER_TEXT = {
    "reading": ("sheet", "encoding", "separator"),
    "meanings": ("text", "read_as"),
    "columns": ("event_values", "competing_values", "event_name"),
    "selection": ("filters.values",),
    "grouping": ("renames.group", "renames.name", "order", "reference"),
    "style": ("texts.figure", "texts.subject", "texts.text"),
    "curves": ("estimator", "overlays"),
    "compare": ("scores.group",),
    "parametric": ("drawn_families", "drawn_group", "family", "test_quantity"),
    "cox": ("covariates.reference",),
    "cox_curves": ("held.value",),
    "subgroups": ("compared",),
    "competing": ("cause", "group"),
    # A permission must not pass to another column, and a file may lack the one that it names.
    "report": ("title", "allowed_columns"),
}


def test_every_text_choice_is_a_column_with_a_role_or_is_known_not_to_be():
    texts = {
        line.removesuffix(": str").replace("[]", "").removesuffix(".column")
        for line in accepted(Plan)
        if line.endswith(": str")
    }
    others = {f"{part}.{name}" for part, names in OTHER_TEXT.items() for name in names}
    assert texts - TERMS - others == set(ROLES)
