"""The controls of each analysis, in a module named after its key: `life_table` for "life-table".

A module has `draw_choices(cohort)`. It may also have `on_screen(cohort, plan)`, which is then
drawn in place of the analysis's own section, and `invite()`, a control that meets an unmet need.
"""
