"""The `survdash` command: start the dashboard, or analyse a file without it."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from survdash import __version__
from survdash.cli import console
from survdash.cli.parser import Parser, repeated_flags
from survdash.errors import InputError
from survdash.server import launch, process


def _dashboard_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="survdash",
        description="Start the survival-analysis dashboard in your browser.",
        epilog="To analyse a file without the dashboard, see: survdash analyze --help",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a data file to open")
    parser.add_argument("--plan", type=Path, metavar="FILE", help="a saved analysis to open too")
    parser.add_argument("--port", type=int, metavar="N", help="default: a free one from 8501")
    parser.add_argument("--host", metavar="ADDRESS", help="default: this computer only")
    parser.add_argument(
        "--public-name", metavar="NAME", help="the host name that visitors use, behind a proxy"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"survdash {__version__}")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    console.set_encoding()
    return console.exit_status(lambda: _run(list(sys.argv[1:] if argv is None else argv)))


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["analyze"]:
        # Imported here so that --help and --version need not wait for pandas.
        from survdash.cli.analyze import analyze

        return analyze(arguments[1:])
    parser = _dashboard_parser()
    options = parser.parse_args(arguments)
    for sentence in repeated_flags(options):
        print(f"Warning: {sentence}", file=sys.stderr)
    if options.plan:
        process.tune()  # The next line imports numpy and Arrow.
        from survdash.cli.inputs import analysis_at

        if options.file is None:
            parser.error("--plan needs its data: survdash DATA --plan FILE")
        try:
            launch.start_with_analysis(analysis_at(options.plan).to_bytes())
        except InputError as error:
            print(f"survdash: {error}", file=sys.stderr)
            return console.NEEDS_THE_USER
    return launch.serve(
        options.file,
        port=options.port,
        host=options.host,
        open_browser=not options.no_browser,
        public_name=options.public_name,
    )
