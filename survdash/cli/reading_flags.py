"""Flags that override how a file is read."""

from __future__ import annotations

import argparse


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    add("--sheet", dest="reading.sheet", metavar="NAME", help="of an Excel or ODS workbook")
    add("--encoding", dest="reading.encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--separator", dest="reading.separator", metavar="CHAR", help="between the cells")
    add("--decimal", dest="reading.decimal", metavar="MARK", help="a point or a comma")
    add("--header-row", dest="reading.header_row", type=int, metavar="N", help="0 if there is none")
    add(
        "--read-as",
        action="append",
        nargs=3,
        metavar=("COL", "CELL", "VALUE"),
        help="read a word or code as another value; ? is not known, and '' a blank",
    )
