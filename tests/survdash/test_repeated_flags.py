import json

import pytest

from survdash.cli import main
from survdash.cli.flags import analyze_parser
from survdash.cli.parser import repeated_flags
from survdash.server import launch
from tests.command import refused, run
from tests.survdash.test_cli import AML


def said_of(*flags):
    return repeated_flags(analyze_parser().parse_args(["a.csv", *flags]))


def test_two_end_dates_name_the_one_used_and_what_the_file_needs(tmp_path):
    (file := tmp_path / "a.csv").write_text(
        "entered,relapsed,died,seen\n"
        "2021-01-01,2021-01-05,2021-01-11,2021-01-11\n"
        "2021-01-01,2021-01-08,,2021-03-01\n"
        "2021-01-01,,2021-01-21,2021-01-21\n"
    )
    dates = "--start", "entered", "--end", "relapsed", "--end", "died", "--last-seen", "seen"
    status, output, messages = run(file, *dates, "--unit", "days", "--json")
    result = json.loads(output)
    assert (status, result["groups"][0]["median"]) == (0, 20)
    notice = result["notices"][0]
    assert "'died', and not 'relapsed'" in notice
    assert "one column holding the earlier date" in notice
    assert notice in messages


@pytest.mark.parametrize(
    ("flag", "first", "last"),
    [
        ("--time", "a", "b"),
        ("--plan", "a.json", "b.json"),
        ("--unit", "days", "years"),
        ("--cut-off", "2020-01-01", "2021-01-01"),
        ("--header-row", "1", "0"),
        ("--landmark", "3", "6"),
        ("--match", "r", "sas"),
        ("--dpi", "300", "600"),
    ],
)
def test_every_kind_of_single_value_is_covered(flag, first, last):
    (sentence,) = said_of(flag, first, f"{flag}={last}")
    assert sentence.startswith(flag)
    assert f"used: '{last}', and not '{first}'." in sentence


def test_nothing_is_said_when_no_value_is_lost():
    assert said_of("--time", "a", "--time", "a", "--group", "b", "--group", "c") == []


def test_it_is_said_when_the_last_value_fails():
    assert "and not 'weeks'" in refused(AML, "--time", "weeks", "--time", "wekes")


def test_the_dashboard_says_it_too(monkeypatch, capsys):
    monkeypatch.setattr(launch, "serve", lambda _, port, **__: port)
    assert main(["--port", "9001", "--port", "9002"]) == 9002
    assert "'9002', and not '9001'" in capsys.readouterr().err
