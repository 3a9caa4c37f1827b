import datetime as dt
import gzip
import os
import random
import struct
import sys
import time

import pandas as pd
import pytest

from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.files.formats import isolation
from survdash.intake.files.read import read_table
from tests.survdash.intake.files.formats.files import TRIAL, read, saved, xlsx, zipped

CSV = pd.DataFrame(TRIAL).to_csv(index=False).encode()
FORMATS = {"sav": "SPSS", "zsav": "SPSS", "dta": "Stata", "xpt": "SAS transport"}
FORMATS |= {"parquet": "Parquet", "xlsx": "Excel", "xls": "Excel", "xlsb": "Excel", "ods": "ODS"}
# More seeds make a longer search for a crash.
SEEDS = int(os.environ.get("DAMAGE_SEEDS", "1"))


@pytest.mark.parametrize("extension", FORMATS)
def test_each_format_gives_the_same_table(extension, tmp_path):
    days = [dt.date(2020, month, 2) for month in (1, 2, 3, 4)]
    shares = []
    content = saved(tmp_path, extension, TRIAL | {"start": days})
    table = read_table(content, "trial.txt", progress=shares.append)
    assert table.format == FORMATS[extension]
    assert table.frame.to_dict("list") == TRIAL | {"start": list(map(pd.Timestamp, days))}
    assert table.frame["start"].dtype.kind == "M"
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("extension", FORMATS)
def test_damage_gives_a_table_or_a_message_and_prints_nothing(extension, seed, tmp_path, capfd):
    chance = random.Random(f"{extension}{seed}")
    content = bytearray(saved(tmp_path, extension))
    with pytest.raises(InputError):
        read(bytes(content[: chance.randrange(len(content) // 2, len(content) - 90) | 1]))
    for _ in range(4):
        content[chance.randrange(16, len(content))] = chance.randrange(256)
    try:
        n_rows = len(read(bytes(content)).frame)
    except InputError:
        n_rows = None
    assert n_rows != 0
    assert capfd.readouterr() == ("", "")


def test_archives_of_one_file():
    for content in (gzip.compress(CSV), zipped({"a.xlsx": xlsx(), "__MACOSX/._a.xlsx": b"x"})):
        assert read(content).frame.to_dict("list") == TRIAL


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), "Unpack it"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a document"),
        (gzip.compress(CSV)[:-9], "cut short"),
        (gzip.compress(b"X\n\0\0\0\3\0"), "write.csv"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "is protected by a pass"),
        (zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
        (b"\x1c\0\0\0\0\0\0\0ENCRYPTEDSAV", "password"),
        (b"\r\n<TABLE border=1><tr><td>1,2</td></tr>", "Open it in Excel"),
        ('<?xml version="1.0"?><Workbook/>'.encode("utf-16"), "Open it in Excel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_remedy(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_archives_that_unpack_too_large(monkeypatch):
    content = bytearray(zipped({"a.csv": CSV}))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 3 * 2**30)
    with pytest.raises(InputError, match="limit of 2 GB"):
        read(bytes(content))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", len(CSV) - 1)
    with pytest.raises(InputError, match="unpacks to more"):
        read(gzip.compress(CSV))


def misbehave(content, progress):
    print(content, flush=True)
    print(content, file=sys.stderr, flush=True)
    if content == b"loop":
        time.sleep(600)
    os.abort()


@pytest.mark.parametrize(("fault", "seconds"), [(b"abort", 60), (b"loop", 0.5)])
def test_a_reader_that_dies_or_hangs_harms_nothing(fault, seconds, monkeypatch, capfd):
    monkeypatch.setattr(isolation, "SECONDS", seconds)
    with pytest.raises(InputError, match="damaged"):
        isolation.isolated(misbehave, fault, progress=print, failure="damaged")
    assert capfd.readouterr() == ("", "")
