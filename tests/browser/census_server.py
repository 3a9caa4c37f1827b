"""The dashboard with short waits. After each release it prints which kinds of data it holds."""

import gc
import sys
from itertools import chain, starmap

from streamlit.runtime.memory_media_file_storage import MemoryFile
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from survdash.cohort.cohort import Cohort
from survdash.intake.table import Table
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.section import ResultTable
from survdash.server import housekeeping, launch
from survdash.ui.state import Workspace
from survengine import SurvivalData

HOLDERS = {Workspace, Table, Cohort, SurvivalData, Chart, ResultTable, UploadedFileRec, MemoryFile}
COMMAND = (sys.executable, "-m", "tests.browser.census_server")


def release_and_count(release=housekeeping._release_memory):
    release()
    # Listed lazily, within one call that no other thread can interrupt. A page that is building a
    # tuple while the list refers to it fails with a SystemError.
    objects = chain.from_iterable(starmap(gc.get_objects, [()]))
    held = HOLDERS.intersection(map(type, objects))
    print("HELD", sorted(kind.__name__ for kind in held), flush=True)


if __name__ == "__main__":
    housekeeping.CLOSED_TAB_SECONDS = 0.5
    housekeeping.DOWNLOAD_SECONDS = 2.0
    housekeeping.ROUND_SECONDS = 0.2
    housekeeping.RELEASE_ANYWAY_SECONDS = 1.0
    housekeeping._release_memory = release_and_count
    launch.serve(None, port=int(sys.argv[1]), host=None, open_browser=False)
