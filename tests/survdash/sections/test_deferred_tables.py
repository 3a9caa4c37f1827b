import pandas as pd

from survdash.sections.analysis import Analysis
from survdash.sections.blocks.section import ResultTable, Section
from survdash.sections.pages import HAZARD
from survdash.sections.report.results import FAILED, result_section
from tests.cohorts import from_sample


def test_a_fault_in_a_deferred_table_costs_a_report_only_that_analysis():
    def values():
        raise ZeroDivisionError

    section = Section("Rates", (ResultTable("rates", "Rates", values, pd.DataFrame),))
    (note,) = result_section(
        *from_sample("aml"), Analysis("rates", "Rates", HAZARD, lambda *_: section)
    ).blocks
    assert note.text.startswith(FAILED)
