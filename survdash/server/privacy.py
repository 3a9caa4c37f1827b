"""Close the leaks that Streamlit has no setting for. Both functions may be called repeatedly."""

from __future__ import annotations

import sys

from starlette.formparsers import MultiPartParser
from streamlit import config, net_util

from survdash import private_log


def keep_private() -> None:
    # An upload over 1 MB would pass through a temporary file. server.maxUploadSize still holds.
    MultiPartParser.spool_max_size = sys.maxsize
    # A connection from another site's page would make Streamlit ask a public service for this
    # computer's address, and then trust pages that come from it.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def keep_output_private() -> None:
    """Left until the first page, so that the start-up messages, before any data, stay whole."""
    private_log.withhold_messages()
    # With the rich package installed, Streamlit prints exceptions without going through logging.
    if config.get_option("logger.enableRich"):
        config.set_option("logger.enableRich", False)
