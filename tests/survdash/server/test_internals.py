import ast
import os
from importlib.metadata import version
from pathlib import Path

import pytest
from streamlit import net_util
from streamlit.runtime.app_session import AppSession

import run
from survdash.server import hooks, internals, launch, process

SERVER_CODE = [
    node
    for path in Path(internals.__file__).parent.glob("*.py")
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
]


@pytest.fixture(autouse=True)
def _checked_afresh():
    internals.check.cache_clear()


def test_the_cap_is_the_release_after_the_one_under_test():
    major, minor = map(int, version("streamlit").split(".")[:2])
    (wanted,) = [r for r in run.requirements(testing=False) if run.library_name(r) == "streamlit"]
    assert wanted.endswith(f",<{major}.{minor + 1}")
    internals.check()


def test_every_private_attribute_in_use_is_checked():
    used = {
        node.attr
        for node in SERVER_CODE
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and ast.unparse(node.value) != "self"
    }
    assert "_session_storage" in used
    assert used <= {name for names in internals.USED.values() for name in names}


def test_a_page_is_not_drawn_if_an_attribute_has_gone(monkeypatch):
    monkeypatch.setattr(AppSession, "__init__", lambda self: None)
    with pytest.raises(internals.UnsupportedStreamlitError, match=r"AppSession\._scriptrunner\."):
        hooks.install("A fault")


def test_the_command_names_what_has_gone_and_does_not_start(monkeypatch, capsys):
    monkeypatch.delattr(net_util, "get_external_ip")
    monkeypatch.setitem(internals.USED, "streamlit.moved_away", ["thing"])
    monkeypatch.setattr(launch, "_announce", lambda *_: None)
    monkeypatch.setattr(process, "tune", lambda: None)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    assert launch.serve(None, port=None, host=None, open_browser=False) == 1
    said = capsys.readouterr().err
    assert "lack streamlit.net_util.get_external_ip, streamlit.moved_away.thing. Start it" in said
