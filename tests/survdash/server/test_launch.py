import socket
import threading
from pathlib import Path

import pytest
from starlette.formparsers import MultiPartParser
from streamlit import net_util
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.web.server.server_util import is_url_from_allowed_origins
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from survdash.resources import APP_SCRIPT
from survdash.server import launch, privacy
from tests.browser.server import SURVDASH, Server, free_port, streamlit_run

CARELESS_SETTINGS = """
browser.gatherUsageStats = true
client.showErrorLinks = true
server.address = "::1"
server.allowedHosts = ["*"]
"""


@pytest.fixture
def started(monkeypatch):
    """The addresses that Streamlit would have been started on."""
    addresses = []
    monkeypatch.setattr(launch, "_run_streamlit", addresses.append)
    monkeypatch.setattr(launch, "_announce", lambda *_: None)
    monkeypatch.setattr(launch, "_startup_file", None)
    return addresses


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def serve(file=None, *, port=None, host=None):
    return launch.serve(file, port=port, host=host, open_browser=False)


@pytest.mark.parametrize("host", [None, "", "localhost", "127.0.0.1"])
def test_a_file_is_served_on_loopback(started, tmp_path, monkeypatch, host):
    monkeypatch.chdir(tmp_path)
    Path("trial.csv").touch()
    port = free_port()
    assert serve(Path("trial.csv"), port=port, host=host) == 0
    assert started == [launch.Address("127.0.0.1", port)]
    assert launch.startup_file() == tmp_path.resolve() / "trial.csv"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "0", "ward-pc"])
def test_a_file_is_never_offered_to_the_network(started, capsys, host):
    assert serve(Path(__file__), host=host) == 2
    assert "everyone who opens the dashboard would see" in capsys.readouterr().err
    assert started == []
    assert launch.startup_file() is None


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_an_unreadable_file_is_named(started, capsys, tmp_path, name):
    assert serve(tmp_path / name) == 2
    assert capsys.readouterr().err.startswith(f"Cannot open {tmp_path / name}")


def test_a_busy_port_gets_a_plain_message(started, capsys, busy_port):
    assert serve(port=busy_port) == 2
    assert capsys.readouterr().err.startswith(f"Port {busy_port} is in use")


def test_without_a_port_the_next_free_one_is_taken(started, monkeypatch, busy_port):
    free = free_port()
    monkeypatch.setattr(launch, "USUAL_PORTS", [busy_port, free])
    assert serve() == 0
    assert started[0].port == free


@pytest.mark.parametrize("port", [-1, 0, 65536])
def test_an_impossible_port_is_refused(started, capsys, port):
    assert serve(port=port) == 2
    assert "1 to 65535" in capsys.readouterr().err


def test_the_greeting_says_who_can_connect():
    assert "http://[::1]:80\nOnly this computer" in launch.greeting(launch.Address("::1", 80))
    exposed = launch.greeting(launch.Address("0.0.0.0", 80))
    assert "http://127.0.0.1:80\nWarning: anyone" in exposed
    assert "no password" in exposed


def test_the_browser_opens_only_once_the_server_answers(monkeypatch):
    opened = []
    monkeypatch.setattr(launch.webbrowser, "open", opened.append)
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        address = launch.Address(*listener.getsockname())
        waiting = threading.Thread(target=launch._announce, args=(address, True), daemon=True)
        waiting.start()
        waiting.join(0.2)
        assert opened == []
        listener.listen()
        waiting.join(60)
    assert opened == [address.url]


def test_no_address_lookup_and_no_upload_on_disk(monkeypatch):
    lookups = []
    monkeypatch.setattr(net_util, "get_external_ip", lambda: lookups.append("external"))
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: lookups.append("internal"))
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1024)
    privacy.keep_private()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert lookups == []
    assert MultiPartParser.spool_max_size > 500 * 1024**2


def session_settings(server, host):
    """What our server tells a browser that knows it by the name `host`."""
    with (
        socket.create_connection(("127.0.0.1", server.port)) as line,
        connect(f"ws://{host}:{server.port}/_stcore/stream", sock=line, open_timeout=120) as stream,
    ):
        stream.send(BackMsg(rerun_script={}).SerializeToString())
        while not (message := ForwardMsg.FromString(stream.recv(120))).HasField("new_session"):
            pass
        return message.new_session.config


@pytest.mark.parametrize(
    ("command", "variables"),
    [
        pytest.param(SURVDASH, {"STREAMLIT_BROWSER_GATHER_USAGE_STATS": "true"}, id="survdash"),
        pytest.param(streamlit_run(APP_SCRIPT), {}, id="streamlit run"),
    ],
)
def test_the_server_is_private_whatever_the_users_settings(tmp_path, command, variables):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "config.toml").write_text(CARELESS_SETTINGS)
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    with Server(command=command, cwd=tmp_path, env=home | variables) as server:
        assert server.listening_on() == {("127.0.0.1", server.port)}
        settings = session_settings(server, "localhost")
        assert not settings.gather_usage_stats
        assert settings.show_error_links == settings.SHOW_ERROR_LINKS_FALSE
        with pytest.raises(InvalidStatus, match="403"):
            session_settings(server, "elsewhere.invalid")


def test_a_public_name_is_the_only_other_one_allowed():
    with Server("--public-name", "stats.example.org") as server:
        assert server.listening_on() == {("127.0.0.1", server.port)}
        assert not session_settings(server, "stats.example.org").gather_usage_stats
        with pytest.raises(InvalidStatus, match="403"):
            session_settings(server, "elsewhere.invalid")
        assert "Only this computer" not in server.output()
    assert "*" not in launch.Address("0.0.0.0", 80, "stats.example.org").allowed_hosts


@pytest.mark.parametrize("name", ["", "*", "https://a.org", "a.org:443", "a.org/survival", "a b"])
def test_a_public_name_must_be_a_host_name(started, capsys, name):
    assert launch.serve(None, port=None, host=None, open_browser=False, public_name=name) == 2
    assert "takes one host name" in capsys.readouterr().err
    assert started == []


def test_a_file_is_never_offered_through_a_proxy(started, capsys):
    options = {"port": None, "host": None, "open_browser": False, "public_name": "a.org"}
    assert launch.serve(Path(__file__), **options) == 2
    assert "With --public-name a.org, everyone" in capsys.readouterr().err
    assert started == []
