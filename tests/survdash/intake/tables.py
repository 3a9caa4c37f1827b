"""Small tables and plans, written in a line each."""

from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.plan.data import Columns
from survdash.plan.selection import Grouping


def table_of(text):
    """Rows are separated by | and cells by commas."""
    return read_table(text.replace("|", "\n").encode(), "trial.csv", Plan().reading)


def plan_of(group=(), **columns):
    return Plan(columns=Columns(**columns), grouping=Grouping(columns=group))
