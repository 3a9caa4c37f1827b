"""Data: load a file or a sample, and confirm how it was read."""

from survdash.ui import frame, menu, show, state
from survdash.ui.data import cell_meanings, columns, read_back, selection, source, warm_up

with frame.page(menu.DATA):
    source.choose_source()
    if state.workspace():
        source.loaded_file()
        columns.choose_columns()
        read_back.read_back()
        show.divider("More choices")
        selection.selection_folds()
        cell_meanings.other_cells()
        columns.more_columns()
        show.divider("Source")
        source.reading_fold()
        read_back.file_rows()
        source.other_sources()
    else:
        warm_up.warm_up()
