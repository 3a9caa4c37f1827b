"""Start the dashboard's server, private unless the user asks otherwise."""

from __future__ import annotations

import errno
import ipaddress
import os
import re
import socket
import sys
import threading
import time
import webbrowser
from dataclasses import dataclass, replace
from pathlib import Path

from survdash.errors import InputError
from survdash.resources import APP_SCRIPT, STREAMLIT_CONFIG
from survdash.server import internals, process

LOOPBACK = "127.0.0.1"
USUAL_PORTS = range(8501, 8601)

_startup_file: Path | None = None
_startup_analysis: bytes | None = None


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    # The host name in visitors' address bars, when they come through a proxy.
    public_name: str | None = None

    @property
    def family(self) -> socket.AddressFamily:
        return socket.AF_INET6 if ":" in self.host else socket.AF_INET

    @property
    def local_host(self) -> str:
        """What this computer connects to, which a wildcard does not say."""
        return {"0.0.0.0": LOOPBACK, "::": "::1"}.get(self.host, self.host)

    @property
    def allowed_hosts(self) -> list[str]:
        if self.public_name:
            return [self.local_host, "localhost", self.public_name]
        # The names by which others know this computer cannot be listed from here.
        return [self.host, "localhost"] if is_loopback(self.host) else ["*"]

    @property
    def url(self) -> str:
        host = f"[{self.local_host}]" if ":" in self.host else self.local_host
        return f"http://{host}:{self.port}"


def serve(
    file: Path | None,
    *,
    port: int | None,
    host: str | None,
    open_browser: bool,
    public_name: str | None = None,
) -> int:
    """Run the dashboard until it is stopped, and return the command's exit status."""
    global _startup_file  # noqa: PLW0603 - the pages run in this process and read it from here
    # An empty host would mean every interface to the socket library.
    host = LOOPBACK if not host or host.lower() == "localhost" else host
    try:
        public_name = _checked_name(public_name)
        _startup_file = _checked_file(file, host, public_name)
        address = replace(_free_address(host, port), public_name=public_name)
    except InputError as problem:
        print(problem, file=sys.stderr)
        return 2
    threading.Thread(target=_announce, args=(address, open_browser), daemon=True).start()
    try:
        _run_streamlit(address)
    except internals.UnsupportedStreamlitError as problem:
        print(problem, file=sys.stderr)
        return 1
    return 0


def startup_file() -> Path | None:
    """The file named on the command line, which every new browser tab opens with."""
    return _startup_file


def start_with_analysis(content: bytes) -> None:
    global _startup_analysis  # noqa: PLW0603 - as the file is
    _startup_analysis = content


def startup_analysis() -> bytes | None:
    """The saved analysis that is repeated on the file named on the command line."""
    return _startup_analysis


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False  # a name can point anywhere


def greeting(address: Address) -> str:
    if is_loopback(address.host) and address.public_name:
        reach = (
            f"A proxy on this computer can offer it as {address.public_name}. The dashboard has no "
            "password or encryption of its own, so the proxy must provide both."
        )
    elif is_loopback(address.host):
        reach = "Only this computer can open it."
    else:
        reach = (
            f"Warning: anyone who can reach this computer at {address.host}, port {address.port}, "
            "can use the dashboard.\nThere is no password, and files and results cross the "
            "network unencrypted. Leave out --host to keep it private."
        )
    return f"The dashboard is running at {address.url}\n{reach}\nPress Ctrl+C to stop it."


def _checked_name(name: str | None) -> str | None:
    if name is not None and not re.fullmatch(r"[\w-]+(\.[\w-]+)*\.?", name, re.ASCII):
        raise InputError(
            f"--public-name takes one host name, such as stats.example.org, and not '{name}'. "
            "Leave out https://, the port and the path."
        )
    return name


def _checked_file(file: Path | None, host: str, public_name: str | None) -> Path | None:
    if file is None:
        return None
    if public_name or not is_loopback(host):
        flag, value = ("--public-name", public_name) if public_name else ("--host", host)
        raise InputError(
            f"With {flag} {value}, everyone who opens the dashboard would see {file.name}. "
            f"Leave out {flag}, or start without the file and upload it in the browser."
        )
    try:
        file.open("rb").close()
    except OSError as error:
        raise InputError(f"Cannot open {file}: {error.strerror}. Check the path.") from error
    return file.resolve()


def _free_address(host: str, port: int | None) -> Address:
    if port is not None and not 1 <= port <= 65535:
        raise InputError(f"There is no port {port}. Give --port a number from 1 to 65535.")
    for candidate in USUAL_PORTS if port is None else [port]:
        if _is_free(address := Address(host, candidate)):
            return address
    if port is None:
        raise InputError(
            f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are all in use. "
            "Choose another with --port."
        )
    raise InputError(
        f"Port {port} is in use or reserved. Choose another, or leave out --port to get a free one."
    )


def _is_free(address: Address) -> bool:
    try:
        with socket.socket(address.family) as probe:
            # As the server does, so that a restart can take the port it has just left. On Windows
            # this option would hide a port that is really in use.
            if os.name != "nt":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((address.host, address.port))
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        if isinstance(error, PermissionError) or getattr(error, "errno", 0) == errno.EADDRINUSE:
            return False
        raise InputError(
            f"{address.host} is not an address of this computer. Check --host, or leave it out."
        ) from error
    return True


def _announce(address: Address, open_browser: bool) -> None:
    """Wait until the server answers, so that the browser never opens on an error page."""
    while True:
        try:
            socket.create_connection((address.local_host, address.port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    print(greeting(address), flush=True)
    if open_browser:
        webbrowser.open(address.url)


def _run_streamlit(address: Address) -> None:
    process.tune()
    # These would override our privacy settings, and importing Streamlit may already read them.
    for name in [name for name in os.environ if name.startswith("STREAMLIT_")]:
        del os.environ[name]
    internals.check()
    from streamlit import config
    from streamlit.web import bootstrap

    from survdash.server.privacy import keep_private

    def our_config_only(file_name: str) -> list[str]:
        return [str(STREAMLIT_CONFIG.with_name(file_name))]

    # Settings meant for the user's other apps (remote fonts, a base path) must not apply here.
    config.get_config_files = our_config_only
    options = {
        "server.address": address.host,
        "server.port": address.port,
        "server.allowedHosts": address.allowed_hosts,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
        "global.developmentMode": False,
    }
    keep_private()
    bootstrap.load_config_options(options)
    process.load_libraries()
    bootstrap.run(str(APP_SCRIPT), is_hello=False, args=[], flag_options=options)
