"""The `survdash` command: start the dashboard, or analyse a file without it."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from survdash import __version__, launch, process
from survdash.errors import InputError


def _dashboard_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="survdash",
        description="Start the survival-analysis dashboard in your browser.",
        epilog="To analyse a file without the dashboard, see: survdash analyze --help",
        allow_abbrev=False,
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
    arguments = list(sys.argv[1:] if argv is None else argv)
    # A Windows console that cannot show χ² or a label must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if arguments[:1] == ["analyze"]:
        # Imported here so that --help and --version need not wait for pandas.
        from survdash.cli.analyze import analyze

        return analyze(arguments[1:])
    parser = _dashboard_parser()
    options = parser.parse_args(arguments)
    if options.plan:
        process.tune()  # The next line imports numpy and Arrow.
        from survdash.cli.inputs import analysis_at

        if options.file is None:
            parser.error("--plan needs its data: survdash DATA --plan FILE")
        try:
            launch.start_with_analysis(analysis_at(options.plan).to_bytes())
        except InputError as error:
            print(f"survdash: {error}", file=sys.stderr)
            return 2
    return launch.serve(
        options.file,
        port=options.port,
        host=options.host,
        open_browser=not options.no_browser,
        public_name=options.public_name,
    )
