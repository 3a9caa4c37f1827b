"""Turn a text file in any usual encoding into UTF-8 with plain line ends."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from survdash.errors import InputError
from survdash.intake.files.text.code_pages import CODE_PAGES, rank_code_pages
from survdash.notices import Notice

HEAD_BYTES = 65_536
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SIGNATURES = {
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY"): "a compressed archive",
    (b"%PDF-",): "a PDF document",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF89a"): "a picture",
    (b"{\\rtf",): "a word processor's document",
}
# Many systems export these under the name .xls.
_MARKUP = re.compile(
    rb"\s*(<(!doctype|\?xml|!--|(html|head|body|meta|style|table|div|workbook)[\s>])|mime-version:)",
    re.IGNORECASE,
)
_CONTROLS = bytes({*range(32)} - {*b"\t\n\v\f\r\x1a\x1b\x1f"})
_SAVE_AS_CSV = "Save the data as CSV and try again."
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


@dataclass(frozen=True)
class Decoded:
    utf8: bytes
    encoding: str
    notices: tuple[Notice, ...] = ()


def decode(content: bytes, encoding: str | None) -> Decoded:
    for signatures, kind in _SIGNATURES.items():
        if content.startswith(signatures):
            raise InputError(f"The file is {kind}, not a table in text. {_SAVE_AS_CSV}")
    encoding = encoding or _evident_encoding(content)
    decoded = Decoded(_recode(content, encoding), encoding) if encoding else _guess(content)
    # Joined files keep their marks, and DOS ends a file with Ctrl-Z.
    text = decoded.utf8.rstrip(b"\x1a")
    if not text.isascii():
        text = text.replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a")
    _refuse_binary(text)
    if _MARKUP.match(text):
        raise InputError(
            "The file is a web page or XML, whatever its name says. "
            "Open it in Excel, save it as an Excel workbook (.xlsx) or as CSV, and try again."
        )
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Decoded(text, decoded.encoding, decoded.notices)


def _refuse_binary(text: bytes) -> None:
    head = text[:HEAD_BYTES]
    if b"\0" in text or len(head) - len(head.translate(None, _CONTROLS)) > 0.02 * len(head):
        raise InputError(f"The file is not a table in text, or it is damaged. {_SAVE_AS_CSV}")


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:HEAD_BYTES]
    if b"\x1b$B" in head:
        return "iso2022_jp"
    if b"\0" not in head:
        return None
    # Digits and separators are ASCII in any language, and show where the zero bytes fall.
    found = {
        encoding: len(re.findall(r"[\d\t\n\r,;]", head.decode(encoding, "ignore"), re.ASCII))
        for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
    }
    best = max(found, key=found.__getitem__)
    return best if found[best] > len(head) / 50 else None


def _recode(content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError) and ends_early(error):
            raise _cut_short() from None
        raise InputError(
            f"The file is not valid {encoding} text. Choose another encoding, or save the data "
            "again as CSV UTF-8.",
            flag="--encoding",
        ) from None
    except (LookupError, ValueError):
        raise unknown_encoding(encoding) from None


def unknown_encoding(encoding: str) -> InputError:
    return InputError(
        f'"{encoding}" is not a known encoding. Usual ones are utf-8, utf-16 and cp1252.',
        flag="--encoding",
    )


def ends_early(error: UnicodeDecodeError) -> bool:
    return error.reason.startswith(("truncated", "unexpected end", "incomplete"))


def _cut_short() -> InputError:
    return InputError(
        "The file ends in the middle of a character, so it has been cut short. "
        "Save or download it again."
    )


def _guess(content: bytes) -> Decoded:
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        if ends_early(error) and not content[: error.start].isascii():
            raise _cut_short() from None
        start = content.rfind(b"\n", max(0, error.start - 200), error.start) + 1
    else:
        return Decoded(content, "utf-8")
    _refuse_binary(content)
    if _partly_utf8(content):
        text = content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        notice = Notice(
            "mixed_encodings",
            "The file mixes UTF-8 with another encoding. Check the accented letters.",
        )
        return Decoded(text.encode(), "utf-8", (notice,))
    for encoding in rank_code_pages(content[start : start + 16 * HEAD_BYTES]):
        try:
            utf8 = content.decode(encoding).encode()
        except UnicodeDecodeError:
            continue
        kind = CODE_PAGES.get(encoding, "a rare one")
        notice = Notice(
            "encoding_guessed",
            f"The file does not state its encoding, and is read as {kind} "
            f"({encoding}). If letters look wrong, choose another encoding.",
        )
        return Decoded(utf8, encoding, (notice,))
    raise InputError(f"The file's encoding is not a usual one. {_SAVE_AS_CSV}", flag="--encoding")


def _partly_utf8(content: bytes) -> bool:
    lines = [line for line in content[: 16 * HEAD_BYTES].splitlines() if not line.isascii()]
    valid = sum("\ufffd" not in line.decode(errors="replace") for line in lines)
    # A short word in an Asian code page can be valid UTF-8 by chance, but as no Latin letter.
    latin = re.search(rb"[A-Za-z]\xc3[\x80-\xbf][a-z]", content) is not None
    return valid > 0 and (latin or valid > 0.9 * len(lines))
