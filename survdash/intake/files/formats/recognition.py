"""Tell a file's format from its content, whatever its name, and open archives of one file."""

from __future__ import annotations

import gzip
import io
import lzma
import re
import struct
import zipfile
import zlib
from dataclasses import dataclass
from typing import IO

from survdash.errors import InputError
from survdash.intake import limits
from survdash.notices import Notice

TEXT = "Text"
PRISM = "Prism"
WORKBOOKS = ("Excel", "ODS")
CHUNK_BYTES = 2**24
_SIGNATURES = {
    "SPSS": rb"\$FL[23]@\(#\)",
    "Stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00",
    "SAS": rb"\x00{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "Parquet": rb"PAR1[\x00-\x08\x15-\x1f]",
    "Excel": rb"\xd0\xcf\x11\xe0",
    PRISM: rb"(?s)(\xef\xbb\xbf)?\s*(?=<).{0,100000}?<GraphPadPrismFile[\s>]",
}
_ENCRYPTED = re.compile(rb".{8}ENCRYPTEDSAV|PARE[\x00-\x08]", re.DOTALL)
_ENCRYPTED_OFFICE = "EncryptedPackage".encode("utf-16-le")
_OTHER_PRISM = "a Prism file that is not in XML. Save it from Prism as a .pzfx file"
_REFUSED = {
    rb"PCFFGRA\d": _OTHER_PRISM,
    rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]": "an R data file. Save the table with write.csv",
    rb"\*\*COMPRESSED\*\* ": "a SAS CPORT file. Export the data as sas7bdat, XPORT or CSV",
    rb"(?s).{200}.{0,300}SPSSPORT": "an SPSS portable file. Save it from SPSS as a .sav file",
}
_ARCHIVE_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, ValueError, RuntimeError, OverflowError),
)


@dataclass(frozen=True)
class Recognised:
    format: str
    content: bytes
    notices: tuple[Notice, ...] = ()


def recognise(content: bytes, *, packed: bool = False) -> Recognised:
    try:
        if content.startswith(b"PK\x03\x04"):
            return _zip(content, packed)
        if content.startswith(b"\x1f\x8b") and not packed:
            return _unpacked(
                _gunzip(content), Notice("unpacked", "The file was unpacked from gzip.")
            )
    except InputError:
        raise
    except _ARCHIVE_FAULTS:
        raise InputError(
            "The file is a workbook or an archive that is damaged or cut short. "
            "Save or download it again."
        ) from None
    found = next((name for name, start in _SIGNATURES.items() if re.match(start, content)), TEXT)
    if _ENCRYPTED.match(content) or (found == "Excel" and _ENCRYPTED_OFFICE in content):
        raise _locked()
    for start, refusal in _REFUSED.items():
        if re.match(start, content):
            raise InputError(f"The file is {refusal} and try again.")
    return Recognised(found, content)


def _locked() -> InputError:
    return InputError("The file is protected by a password. Save a copy without one and try again.")


def _unpacked(content: bytes, notice: Notice) -> Recognised:
    inner = recognise(content, packed=True)
    return Recognised(inner.format, inner.content, (notice,))


def _gunzip(content: bytes) -> bytes:
    # gzip states its size only modulo 4 GB, so it is measured before anything is kept.
    size = 0
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            size += len(chunk)
            limits.check_unpacked(size)
    return gzip.decompress(content)


def _zip(content: bytes, packed: bool) -> Recognised:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        limits.check_unpacked(sum(member.file_size for member in members))
        if any(member.flag_bits & 1 for member in members):
            raise _locked()
        names = {member.filename.lower().replace("\\", "/") for member in members}
        if names & {"xl/workbook.xml", "xl/workbook.bin"}:
            return Recognised("Excel", content)
        if "META-INF/manifest.xml" in archive.namelist():
            with archive.open("META-INF/manifest.xml") as stream:
                manifest = stream.read(CHUNK_BYTES)
            if b"encryption-data" in manifest:
                raise _locked()
            if b"opendocument.spreadsheet" in manifest:
                return Recognised("ODS", content)
        if "document.json" in names and any(name.startswith("data/") for name in names):
            raise InputError(f"The file is {_OTHER_PRISM} and try again.")
        if names & {"[content_types].xml", "mimetype", "index/document.iwa"}:
            raise InputError(
                "The file is a document, but not an Excel or ODS workbook. "
                "Copy the table into a spreadsheet and save it as Excel or CSV."
            )
        files = [member for member in members if not _is_clutter(member)]
        if len(files) != 1 or packed:
            raise InputError(
                "The file is a zip archive that does not hold exactly one table. "
                "Unpack it and choose the file with the patients."
            )
        with archive.open(files[0]) as stream:
            inner = _read_in_chunks(stream)
    return _unpacked(
        inner, Notice("unpacked", f'"{files[0].filename}" was unpacked from the zip archive.')
    )


def _read_in_chunks(stream: IO[bytes]) -> bytes:
    """One whole read would unpack everything before it noticed that the stated size is wrong."""
    return b"".join(iter(lambda: stream.read(CHUNK_BYTES), b""))


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    name = member.filename
    return name.endswith(("/", ".DS_Store", "Thumbs.db")) or name.startswith("__MACOSX/")
