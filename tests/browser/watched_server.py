"""The dashboard, with faults that quote the data, and a report of each write and connection."""

import logging
import os
import sys
import threading
import warnings

from survdash.sections import compare
from survdash.server import launch
from survdash.ui import loading, opening, show, state

WRITING = os.O_WRONLY | os.O_RDWR


def watch(event, arguments):
    # A temporary file has no name to find afterwards, so it is caught as it is opened.
    if event == "open" and arguments[2] & WRITING and not isinstance(arguments[0], int):
        if arguments[0] != os.devnull:  # where the messages of the parsing process go
            print("WRITES", arguments[0], flush=True)
    elif event == "socket.connect":
        print("CONNECTS", arguments[1][0], flush=True)


def fail(cells):
    try:
        raise KeyError(cells)
    except KeyError as cause:
        raise RuntimeError(cells) from cause


def fail_on_the_data(*_):
    fail(state.loaded().content[:200])


def read_noisily(content, name, *rest, read=opening.read_table):
    cells = f"{name} {content[:200]}"
    warnings.warn(cells, stacklevel=1)
    logging.getLogger("streamlit").warning(cells)
    logging.getLogger("a.library").warning("Cannot parse %s", cells)
    if "crash" in name:
        thread = threading.Thread(target=fail, args=(cells,))
        thread.start()
        thread.join()
        fail(cells)
    return read(content, name, *rest)


def choose_or_fail(path, value, choose=state.choose):
    choose(path, value)
    if path == "curves.view":
        fail_on_the_data()


if __name__ == "__main__":
    opening.read_table = read_noisily
    state.choose = choose_or_fail
    compare.compare_section = loading.clear = fail_on_the_data
    show.csv_bytes = lambda values: fail(values.to_string())
    sys.addaudithook(watch)
    launch.serve(None, port=int(sys.argv[1]), host=None, open_browser=False)
