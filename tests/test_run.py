"""run.py's decisions, mostly with venv and pip replaced by a recorder. CI runs the real ones."""

import functools
import http.server
import os
import shutil
import subprocess
import sys
import threading
import venv
from pathlib import Path

import pytest

import run

IN_PARALLEL = ["-n", "auto", "--maxprocesses=4", "--dist=worksteal"]


class Machine:
    def __init__(self):
        self.steps = []
        self.working = set()
        self.failing = None
        self.pip_says = ""

    def make(self, command):
        self.steps.append("venv")
        folder = Path(command[-1])
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        if self.failing == "interrupt":
            raise KeyboardInterrupt
        if self.failing != "venv":
            self.working.add(folder)
        return self.failing == "venv"

    def install(self, folder, arguments):
        self.steps.append("pip")
        return self.failing == "pip", self.pip_says

    def prepare(self, *wanted):
        self.steps = []
        self.used = run.prepare(list(wanted))
        return self.steps


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    monkeypatch.setattr(run, "VENV", tmp_path / "with space" / ".venv")
    monkeypatch.setattr(run, "SPARE_VENV", tmp_path / "with space" / ".venv-survdash")
    monkeypatch.setattr(run, "venv_works", lambda folder: folder in machine.working)
    monkeypatch.setattr(run, "pip_install", machine.install)
    monkeypatch.setattr(subprocess, "call", machine.make)
    return machine


def test_installs_only_what_is_new(machine):
    assert machine.prepare("a>=1") == ["venv", "pip"]
    assert machine.prepare("a>=1") == []
    assert machine.prepare("a>=1", "pytest") == ["pip"]
    assert machine.prepare("a>=1") == []
    assert machine.prepare("a>=2") == ["pip"]
    assert machine.prepare("a>=1") == ["pip"]


@pytest.mark.parametrize("step", ["venv", "pip", "interrupt"])
def test_a_half_made_environment_is_made_again(machine, step):
    machine.failing = step
    with pytest.raises((SystemExit, KeyboardInterrupt)):
        machine.prepare("a")
    machine.failing = None
    assert (machine.prepare("a"), machine.used) == (["venv", "pip"], run.VENV)


def test_a_failed_addition_leaves_a_working_environment_alone(machine):
    machine.prepare("a")
    machine.failing = "pip"
    with pytest.raises(SystemExit):
        machine.prepare("a", "pytest")
    assert machine.prepare("a") == []


def test_an_environment_that_stops_working_is_made_again(machine):
    machine.prepare("a")
    machine.working.clear()
    assert (machine.prepare("a"), machine.used) == (["venv", "pip"], run.VENV)


@pytest.mark.parametrize("worked_once", [False, True])
def test_the_users_own_environment_is_never_cleared(machine, worked_once):
    run.VENV.mkdir(parents=True)
    (own := run.VENV / "own.txt").touch()
    if worked_once:
        machine.working.add(run.VENV)
        assert (machine.prepare("a"), machine.used) == (["pip"], run.VENV)
        machine.working.clear()
    assert (machine.prepare("a"), machine.used) == (["venv", "pip"], run.SPARE_VENV)
    assert (machine.prepare("a"), machine.used) == ([], run.SPARE_VENV)
    assert own.exists()


def test_an_environment_without_python_or_pip_does_not_work(tmp_path):
    assert not run.venv_works(tmp_path)
    venv.create(tmp_path, with_pip=False)
    assert not run.venv_works(tmp_path)


@pytest.mark.parametrize(
    ("pip_says", "cause"),
    [
        ("OSError: [Errno 28] No space left on device", "The disk is full"),
        ("HTTPSConnectionPool(host='a', port=443): Read timed out.", "internet connection"),
        ("ERROR: Failed building wheel for watchdog", "no ready-made watchdog"),
        ("OSError: [WinError 5] Access is denied", "message above"),
    ],
)
def test_a_failed_install_names_its_cause(machine, capsys, pip_says, cause):
    machine.failing, machine.pip_says = "pip", pip_says
    with pytest.raises(SystemExit, match=cause):
        machine.prepare("a")
    assert pip_says in capsys.readouterr().err


class Index(http.server.BaseHTTPRequestHandler):
    """Lists a source archive and no wheel, under whatever status it is given."""

    def __init__(self, status, *arguments):
        self.status = status
        super().__init__(*arguments)

    def do_GET(self):
        self.send_response(self.status)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(b'<!DOCTYPE html><a href="pyarrow-999.tar.gz">pyarrow-999.tar.gz</a>')


@pytest.mark.parametrize(("status", "blames_network"), [(200, False), (403, True)])
def test_the_real_pip_tells_a_missing_wheel_from_a_blocked_index(
    status, blames_network, monkeypatch, tmp_path
):
    pytest.importorskip("pip")
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(run, "python_in", lambda _: sys.executable)
    with http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Index, status)) as index:
        threading.Thread(target=index.serve_forever, daemon=True).start()
        monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{index.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        failed, said = run.pip_install(tmp_path, ["--quiet", "--dry-run", "pyarrow>=999"])
        why = run.why_pip_failed(tmp_path, said)
        index.shutdown()
    assert failed
    assert ("internet" in why) is blames_network
    assert ("no ready-made pyarrow>=999" in why) is not blames_network


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ([], ["survdash"]),
        (["my data.csv", "--port", "9000"], ["survdash", "my data.csv", "--port", "9000"]),
        (["test"], ["pytest", *IN_PARALLEL]),
        (["test", "-k", "a or b"], ["pytest", *IN_PARALLEL, "-k", "a or b"]),
        (["test", "quick", "-x"], ["pytest", *IN_PARALLEL, "-m", "not browser and not r", "-x"]),
        (["test", "-k", "quick"], ["pytest", *IN_PARALLEL, "-k", "quick"]),
    ],
)
def test_arguments_are_passed_on(machine, monkeypatch, tmp_path, given, passed):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "hand_over", lambda _, arguments: arguments)
    assert run.main(given) == ["-m", *passed]


def test_an_old_python_gets_a_plain_message():
    pretend = "import runpy, sys; sys.version_info = (3, 9); runpy.run_path(sys.argv[1])"
    result = subprocess.run(
        [sys.executable, "-c", pretend, run.__file__], capture_output=True, text=True, check=False
    )
    assert result.returncode == 1
    assert result.stderr.startswith("The dashboard needs Python 3.11 or later")
