"""Decode the text of an SPSS, Stata or SAS file that was read byte for byte.

ReadStat knows other encodings, under other names, on each system. Python's are the same everywhere.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from survdash.errors import InputError
from survdash.intake.files.text.code_pages import rank_code_pages
from survdash.intake.files.text.decoding import ends_early, unknown_encoding

# Each byte is the character of that number.
BYTE_FOR_BYTE = "ISO-8859-1"
MOST_SAMPLED = 5000


def decode_texts(texts: Iterable[str], encoding: str | None) -> tuple[dict[str, str], str | None]:
    """What each text that is not ASCII says, and the encoding, if one was chosen or needed."""
    raw = {
        text: text.encode(BYTE_FOR_BYTE)
        for text in texts
        # ReadStat leaves Stata's long strings in UTF-8, so they may be beyond one byte.
        if not text.isascii() and max(text) <= "\xff"
    }
    if encoding:
        return _as_chosen(raw, encoding), encoding
    if not raw:
        return {}, None
    as_utf8 = {text: each.decode(errors="replace") for text, each in raw.items()}
    if 2 * sum("\ufffd" not in text for text in as_utf8.values()) > len(raw):
        # The last character may be cut off. A fault before it marks text in Latin-1.
        return {text: new for text, new in as_utf8.items() if "\ufffd" not in new[:-1]}, "utf-8"
    for choice in rank_code_pages(b"\n".join(islice(raw.values(), MOST_SAMPLED))):
        with suppress(InputError):
            return _as_chosen(raw, choice), choice
    return {}, "latin-1"


def _as_chosen(raw: dict[str, bytes], encoding: str) -> dict[str, str]:
    try:
        "".encode(encoding)  # The name is checked even if all the text is ASCII.
        return {text: _decoded(each, encoding) for text, each in raw.items()}
    except UnicodeError:
        raise InputError(
            f"The file's text is not valid {encoding}. Choose another encoding.", flag="--encoding"
        ) from None
    except (LookupError, ValueError):
        raise unknown_encoding(encoding) from None


def _decoded(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        if not ends_early(error):
            raise
        # A column of fixed width can end in the middle of a character.
        return raw.decode(encoding, "replace")
