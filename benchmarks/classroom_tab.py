"""A browser tab without the browser: Streamlit's own websocket, upload and download routes."""

from __future__ import annotations

import html
import http.client
import re
import time
import uuid
from dataclasses import dataclass, field
from http.cookies import SimpleCookie

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect
from websockets.typing import Origin, Subprotocol

HOST = "127.0.0.1"
TIMEOUT = 120
XSRF_COOKIE = "_streamlit_xsrf"
GOING_AWAY = 1001
CUT_SHORT = ForwardMsg.FINISHED_EARLY_FOR_RERUN


class RefusedError(RuntimeError):
    pass


@dataclass
class Reply:
    """What one click drew, and how long the last of it took to arrive."""

    seconds: float = 0.0
    elements: list[Element] = field(default_factory=list)
    # The fragment that holds each drop-down list. A change of the list reruns only that.
    fragments: dict[str, str] = field(default_factory=dict)

    def of_kind(self, kind: str) -> list[Element]:
        return [each for each in self.elements if each.WhichOneof("type") == kind]

    @property
    def markup(self) -> str:
        return "\n".join(each.html.body for each in self.of_kind("html"))

    @property
    def text(self) -> str:
        return html.unescape(re.sub(r"<[^>]*>", " ", self.markup))

    @property
    def rows(self) -> list[list[str]]:
        rows = re.findall(r"<tr>(.*?)</tr>", re.sub(r"</?span[^>]*>", "", self.markup))
        return [[html.unescape(c) for c in re.findall(r"<td[^>]*>(.*?)</td>", r)] for r in rows]

    @property
    def figures(self) -> list[str]:
        return [each.plotly_chart.spec for each in self.of_kind("plotly_chart")]


class Tab:
    def __init__(self, port: int) -> None:
        self.port = port
        self.session_id = ""
        self.reply = Reply()
        self._page = ""
        self._menu: dict[str, str] = {}
        self._widgets: dict[str, WidgetState] = {}
        self._token = ""
        cookies = SimpleCookie(self._request("GET", "/_stcore/health")[0]["set-cookie"])
        self._token = cookies[XSRF_COOKIE].value
        self.connect()

    def connect(self) -> Reply:
        """Open the page. After `lose_connection`, ask for the same session as a browser does."""
        offered = filter(None, ("streamlit", self._token, self.session_id))
        self._socket = connect(
            f"ws://{HOST}:{self.port}/_stcore/stream",
            origin=Origin(f"http://{HOST}:{self.port}"),
            subprotocols=[Subprotocol(each) for each in offered],
            additional_headers={"Cookie": f"{XSRF_COOKIE}={self._token}"},
            proxy=None,
            max_size=None,
            open_timeout=TIMEOUT,
            ping_interval=None,
        ).__enter__()
        return self._run()

    def close(self) -> None:
        self._socket.close(GOING_AWAY)

    def lose_connection(self) -> None:
        self._socket.close_socket()

    def go(self, label: str) -> Reply:
        self._page = self._menu[label]
        return self._run()

    def choose(self, label: str, option: str) -> Reply:
        box = {e.selectbox.label: e.selectbox for e in self.reply.of_kind("selectbox")}[label]
        if option not in box.options:
            raise RefusedError(f"{label} does not offer {option}")
        self._widgets[box.id] = WidgetState(id=box.id, string_value=option)
        return self._run(fragment=self.reply.fragments[box.id])

    def click(self, label: str) -> Reply:
        button = {each.button.label: each.button for each in self.reply.of_kind("button")}[label]
        return self._run(WidgetState(id=button.id, trigger_value=True))

    def upload(self, name: str, content: bytes) -> Reply:
        ask = BackMsg()
        ask.file_urls_request.request_id = boundary = uuid.uuid4().hex
        ask.file_urls_request.session_id = self.session_id
        ask.file_urls_request.file_names.append(name)
        urls = self._answer(ask, "file_urls_response").file_urls_response.file_urls[0]
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{name}"'
        body = f"{head}\r\n\r\n".encode() + content + f"\r\n--{boundary}--\r\n".encode()
        self._request("PUT", urls.upload_url, body, f"multipart/form-data; boundary={boundary}")
        state = WidgetState(id=self.reply.of_kind("file_uploader")[0].file_uploader.id)
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=urls.file_id, file_urls=urls
        )
        return self._run(state)

    def download_address(self) -> str:
        """Press the first download button, which makes its file."""
        ask = BackMsg()
        request = ask.backend_operation_request
        request.request_id, request.session_id = uuid.uuid4().hex, self.session_id
        button = self.reply.of_kind("download_button")[0].download_button
        request.deferred_file.file_id = button.deferred_file_id
        answer = self._answer(ask, "backend_operation_response").backend_operation_response
        if answer.error_msg:
            raise RefusedError(answer.error_msg)
        return str(answer.deferred_file.url)

    def fetch(self, address: str) -> bytes:
        return self._request("GET", address)[1]

    def _request(
        self, method: str, path: str, body: bytes | None = None, kind: str = "text/plain"
    ) -> tuple[http.client.HTTPMessage, bytes]:
        headers = {"Content-Type": kind}
        if self._token:
            headers |= {"Cookie": f"{XSRF_COOKIE}={self._token}", "X-Xsrftoken": self._token}
        connection = http.client.HTTPConnection(HOST, self.port, timeout=TIMEOUT)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        if response.status >= 300:
            raise RefusedError(f"{method} {path} gave status {response.status}")
        return response.headers, content

    def _receive(self) -> ForwardMsg:
        frame = self._socket.recv(TIMEOUT, decode=False)
        message: ForwardMsg = ForwardMsg.FromString(frame)
        return message

    def _answer(self, question: BackMsg, kind: str) -> ForwardMsg:
        self._socket.send(question.SerializeToString())
        while (message := self._receive()).WhichOneof("type") != kind:
            pass
        return message

    def _run(self, *once: WidgetState, fragment: str = "") -> Reply:
        ask = BackMsg()
        ask.rerun_script.page_script_hash = self._page
        ask.rerun_script.fragment_id = fragment
        ask.rerun_script.widget_states.widgets.extend([*self._widgets.values(), *once])
        reply, began = Reply(), time.perf_counter()
        self._socket.send(ask.SerializeToString())
        while True:
            message = self._receive()
            kind = message.WhichOneof("type")
            if kind == "new_session":
                self.session_id = message.new_session.initialize.session_id
                reply.elements.clear()
            elif kind == "delta" and message.delta.HasField("new_element"):
                reply.elements.append(message.delta.new_element)
                reply.fragments[message.delta.new_element.selectbox.id] = message.delta.fragment_id
            elif kind == "script_finished" and message.script_finished != CUT_SHORT:
                break
        reply.seconds = time.perf_counter() - began
        drawn = {each.selectbox.id for each in reply.of_kind("selectbox")}
        self._widgets = {key: state for key, state in self._widgets.items() if key in drawn}
        links = (each.page_link for each in reply.of_kind("page_link"))
        self._menu |= {link.label: link.page_script_hash for link in links}
        self.reply = reply
        return reply
