"""The private parts of Streamlit and Starlette that this folder uses, and a check that they exist.

Replacing an attribute that has gone raises no error, and would silently undo a promise about
privacy. So the dashboard refuses to start without every one of them.
"""

from __future__ import annotations

from functools import cache
from importlib.metadata import version
from pkgutil import resolve_name

USED = {
    "starlette.formparsers:MultiPartParser": ["spool_max_size"],
    "starlette.websockets:WebSocketDisconnect": ["code"],
    "streamlit.config": ["get_config_files", "get_option", "set_option"],
    "streamlit.delta_generator": ["DeltaGenerator"],
    "streamlit.net_util": ["get_external_ip", "get_internal_ip"],
    "streamlit.proto.BackMsg_pb2": ["BackendOperationRequest"],
    "streamlit.proto.ClientState_pb2": ["ClientState"],
    "streamlit.proto.ForwardMsg_pb2": ["BackendOperationResponse", "DeferredFileResponsePayload"],
    "streamlit.runtime:Runtime": ["_session_mgr", "close_session", "media_file_mgr"],
    "streamlit.runtime.app_session:AppSession": [
        "_scriptrunner",
        "flush_browser_queue",
        "request_rerun",
    ],
    "streamlit.runtime.backend_operation_handler:DeferredFileHandler": ["handle"],
    "streamlit.runtime.media_file_manager": ["MediaFileMetadata"],
    "streamlit.runtime.media_file_manager:MediaFileManager": [
        "_deferred_callables",
        "_file_metadata",
        "_files_by_session_and_coord",
        "_get_inactive_file_ids",
        "_lock",
        "_storage",
        "add_deferred",
        "clear_session_refs",
        "remove_orphaned_files",
    ],
    "streamlit.runtime.media_file_storage": ["MediaFileKind"],
    "streamlit.runtime.memory_uploaded_file_manager:MemoryUploadedFileManager": ["remove_file"],
    "streamlit.runtime.scriptrunner": ["get_script_run_ctx"],
    "streamlit.runtime.scriptrunner:ScriptRunner": ["_script_thread"],
    "streamlit.runtime.session_manager": ["SessionInfo", "SessionStorage"],
    "streamlit.runtime.websocket_session_manager:WebsocketSessionManager": [
        "_session_storage",
        "get_active_session_info",
    ],
    "streamlit.web.bootstrap": ["load_config_options", "run"],
}


class UnsupportedStreamlitError(RuntimeError):
    """The installed Streamlit lacks a part that the dashboard relies on."""


@cache
def check() -> None:
    gone = [
        f"{owner.replace(':', '.')}.{name}"
        for owner, names in USED.items()
        for name in names
        if not _exists(owner, name)
    ]
    if gone:
        raise UnsupportedStreamlitError(
            f"survdash cannot keep data private with Streamlit {version('streamlit')} and "
            f"Starlette {version('starlette')}, which lack {', '.join(gone)}. Start it with "
            "python3 run.py, or install survdash again, to get the tested versions."
        )


def _exists(owner: str, name: str) -> bool:
    try:
        found = resolve_name(owner)
    except (ImportError, AttributeError):
        return False
    # An attribute of instances shows only in the code of the constructor that sets it.
    constructor = getattr(found.__init__, "__code__", None)
    return hasattr(found, name) or (constructor is not None and name in constructor.co_names)
