"""The command as a process: its encoding, and how it ends when it is cut short."""

import errno
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from survdash.cli import main
from survdash.server import launch
from tests.command import refused
from tests.survdash.test_cli import AML

COMMAND = [sys.executable, "-m", "survdash", "analyze"]
ROOT = AML.parents[1]


def test_redirected_output_is_utf_8_whatever_the_code_page(tmp_path):
    (file := tmp_path / "a.csv").write_text(
        "days,status,arm\n1,1,Ж\n2,1,b\n3,1,Ж\n4,0,b\n", "utf-8"
    )
    done = subprocess.run(
        [*COMMAND, file, "--group", "arm", "--time", "Ж", "--time", "days"],
        capture_output=True,
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert {"χ", "Ж"} <= set(done.stdout.decode("utf-8"))
    assert "Ж" in done.stderr.decode("utf-8")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_gives_one_line():
    flags = "--time", "weeks", "--event", "status", "--event-value", "Relapsed", "--unit", "weeks"
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*COMMAND, AML, *flags], stdout=full, stderr=subprocess.PIPE, cwd=ROOT, check=False
        )
    assert done.returncode == 1
    assert done.stderr.count(b"\n") == 1
    assert b"Free some space" in done.stderr


@pytest.mark.parametrize(
    ("code", "said"), [(errno.ENOSPC, "the disk is full"), (errno.EACCES, "Permission denied")]
)
def test_a_folder_that_refuses_files_is_tried_once(tmp_path, monkeypatch, code, said):
    tries = []

    def refuse(path, *_):
        tries.append(path)
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "open", refuse)
    assert said in refused(AML, "--report", tmp_path / "r.html")
    assert len(tries) == 1


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe and a signal")
def test_ctrl_c_gives_one_line(tmp_path):
    os.mkfifo(pipe := tmp_path / "a.csv")
    with (
        subprocess.Popen(
            [*COMMAND, pipe],
            stderr=subprocess.PIPE,
            cwd=ROOT,
            # A job in the background inherits an order to ignore Ctrl+C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
        ) as process,
    ):
        # A signal that comes just before the read does not end it. Closing the pipe then does.
        with pipe.open("w"), suppress(subprocess.TimeoutExpired):
            process.send_signal(signal.SIGINT)
            process.wait(5)
        assert process.communicate(timeout=120)[1] == b"survdash: Stopped.\n"
    assert process.returncode == 130


def test_ctrl_c_while_the_dashboard_starts_gives_one_line(monkeypatch, capsys):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(launch, "serve", interrupted)
    assert main([]) == 130
    assert capsys.readouterr().err == "survdash: Stopped.\n"
