"""Shared by all tests."""

import os
import pickle
import shutil
import subprocess
from pathlib import Path

import pytest

BROWSER_TESTS = Path(__file__).parent / "browser"

# Test processes run side by side; a thread pool in each would only fight for the same cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if BROWSER_TESTS in item.path.parents:
            item.add_marker(pytest.mark.browser)
        if "rscript" in item.fixturenames:
            item.add_marker(pytest.mark.r)


@pytest.fixture
def readers_in_this_process(monkeypatch):
    """Saves starting Python for each file. formats/test_recognition.py tests the real isolation."""
    from survdash.errors import InputError

    def direct(reader, content, *options, progress, failure):
        try:
            return pickle.loads(pickle.dumps(reader(content, *options, progress)))
        except InputError:
            raise
        except Exception as error:
            raise InputError(failure) from error

    for module in ("prism", "records", "workbook"):
        monkeypatch.setattr(f"survdash.intake.files.formats.{module}.isolated", direct)


@pytest.fixture(scope="session")
def rscript():
    path = shutil.which("Rscript")
    probe = (
        'stopifnot(nzchar(system.file(package="survival")), nzchar(system.file(package="cmprsk")))'
    )
    if path is None or subprocess.run([path, "-e", probe], check=False).returncode:
        missing = "R is needed: install r-base-core, r-cran-survival and r-cran-cmprsk."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)
    return path
