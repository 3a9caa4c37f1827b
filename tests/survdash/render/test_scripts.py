"""Both scripts are run, and what they print is compared with the dashboard's sections."""

import contextlib
import csv
import functools
import io
import math
import os
import re
import runpy
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import survengine as se
from survdash.render.csv_file import FORMULA_STARTS
from survdash.render.scripts import check_bundle
from survdash.render.scripts.step import DIGITS
from survdash.sections.competing import competing_section
from survdash.sections.curves import curves_section
from survdash.sections.effects import effects_section
from survdash.sections.parametric.model import model_section
from survdash.sections.shared.cox.model import adjusted_model
from survdash.sections.shared.tests.chosen import ChosenTest
from survdash.sections.shared.tests.logrank import group_test
from survdash.sections.turnbull import turnbull_section
from tests.cohorts import from_csv, from_sample, table
from tests.tolerances import EXACT, OPTIMISED

AWKWARD = [
    "=1+1",
    "-2;=4",
    '"); stop("ran',
    "it's `x` \\n \\",
    "two\nlines\r\n=3",
    "NA",
    "None",
    "01",
    "治療 α, é; 50%3D",
    " @SUM(A1)",
    "{__import__('os')} $x @level",
]
AWKWARD_COLUMN = '=年齢 `"a"` \\'
OUTCOME = {"columns.time": "time", "columns.event": "status", "columns.event_values": ["1"]}


def simulated(choices, *, arms="ABC", rows=150):
    """Tied times, a competing event (2), entries, counts with zeros, gaps and an identifier."""
    rng = np.random.default_rng(6)
    time = np.ceil(20 * rng.weibull(1.3, rows)) + 1
    frame = pd.DataFrame(
        {
            "patient": [f"SECRET-{row}" for row in range(rows)],
            "time": time,
            "status": rng.choice(3, rows, p=[0.25, 0.5, 0.25]),
            "entry": np.floor(time * rng.uniform(0, 0.5, rows)),
            "count": rng.integers(0, 4, rows),
            "arm": rng.choice(list(arms), rows),
            "site": rng.choice(["SECRET-n", "SECRET-s", ""], rows, p=[0.5, 0.45, 0.05]),
            "stage": rng.choice(["=I", "01", "Ⅲ \\"], rows),
            "same": "yes",
            AWKWARD_COLUMN: np.where(rng.random(rows) < 0.05, np.nan, rng.normal(60, 9, rows)),
        }
    )
    return from_csv(frame.to_csv(index=False), OUTCOME | {"grouping.columns": ["arm"]} | choices)


def small(text, choices=None):
    rows = "time,status,arm\n" + text.replace(" ", "\n")
    return from_csv(rows, OUTCOME | {"grouping.columns": ["arm"]} | (choices or {}))


LATE_COUNTS = {"columns.entry": "entry", "columns.count": "count"}
COVARIATES = [{"column": AWKWARD_COLUMN, "per": 10}, {"column": "stage", "reference": "=I"}]
CASES = {
    "aml": lambda: from_sample("aml", {"curves.report_times": [0, 5, 48, 200]}),
    "lung": lambda: from_sample(
        "lung",
        {
            "timescale.unit": "months",
            "methods.conf_type": "log-log",
            "methods.conf_level": 0.9,
            "methods.ties": "breslow",
            "grouping.reference": "Female",
            "compare.strata": ["ecog"],
            "cox.covariates": [{"column": "age", "per": 10}, {"column": "ecog", "reference": "1"}],
            "cox.strata": ["institution"],
            "effects.start": 3,
            "parametric.family": "lognormal",
        },
    ),
    "bands": lambda: from_sample(
        "lung",
        {
            "grouping.columns": ["age"],
            "grouping.cuts": [{"column": "age", "parts": 3, "closed": "left"}],
            "grouping.renames": [{"group": "band 1 of 3", "name": "Young"}],
            "grouping.reference": "band 3 of 3",
        },
    ),
    "channing": lambda: from_sample("channing", {"parametric.family": "gompertz"}),
    "bmt-relapse": lambda: from_sample(
        "bmt-relapse",
        {
            "competing.view": "causes",
            "competing.report_times": [0, 365, 2500],
            "compare.test": "fleming-harrington",
            "compare.p": 1,
            "compare.q": 0,
            "parametric.family": "loglogistic",
            "parametric.pooled": True,
        },
    ),
    "bcdeter": lambda: from_sample("bcdeter", {"curves.estimator": "gamma"}),
    "counts": lambda: simulated(
        {
            "columns.count": "count",
            "columns.competing_values": ["2"],
            "cox.covariates": [{"column": "same"}, *COVARIATES],
            "curves.estimator": "nelson-aalen",
            "methods.hazard_variance": "binomial",
            "compare.test": "peto-peto",
            "competing.strata": ["site"],
        }
    ),
    "late-counts": lambda: simulated(
        LATE_COUNTS
        | {
            "columns.competing_values": ["2"],
            "methods.conf_type": "plain",
            "compare.test": "fleming-harrington",
            "compare.strata": ["site"],
            "cox.covariates": COVARIATES,
            "cox.strata": ["site"],
        }
    ),
    "labels": lambda: simulated(
        {
            "grouping.renames": [
                {"group": arm, "name": name}
                for arm, name in zip("ABCDEFGHIJK", AWKWARD, strict=True)
            ],
            "cox.covariates": COVARIATES,
            "compare.test": "gehan-breslow",
            "columns.competing_values": ["2"],
        },
        arms="ABCDEFGHIJK",
        rows=300,
    ),
    "flat-median": lambda: small(
        "1,1,A 2,1,A 3,1,A 4,1,A 1,0,B 2,1,B 3,1,B 5,0,B 6,1,B",
        {"methods.quantile_rule": "first", "methods.conf_type": "log-log"}
        | {"compare.test": "tarone-ware", "curves.report_times": [1, 4, 9]},
    ),
    "zero-and-ends-on-half": lambda: small(
        "0,1,A 2,1,A 3,0,A 4,0,A 0,0,B 1,1,B 3,1,B 7,1,B",
        {"parametric.family": "exponential", "effects.horizon": 6},
    ),
    "never-together": lambda: small(
        "1,1,A 3,1,A 5,1,A 2,1,B 4,1,B 6,1,B 0.5,0,C 0.5,0,C", {"cox.groups": False}
    ),
    "one-cause-each": lambda: small(
        "1,1,A 2,1,A 4,1,A 1,2,B 3,2,B 5,0,B 2,0,C 6,0,C",
        {"columns.competing_values": ["2"], "cox.groups": False, "effects.horizon": 0.5},
    ),
    "no-events": lambda: small("1,0,A 2,0,A 3,0,B 4,0,B 5,1,Z", {"selection.filters": ["time<5"]}),
    **{
        family: functools.partial(
            from_sample, "veteran", {"grouping.columns": [], "parametric.family": family}
        )
        for family in ("exponential", "gamma", "inverse-gaussian", "pareto", "generalised-gamma")
    },
    "late-location-scale": lambda: simulated(
        LATE_COUNTS | {"parametric.family": "lognormal", "curves.estimator": "loglogistic"}
    ),
}
NUMBER_LINE = re.compile(r"  (.*?): ((?:\w+=(?:NA|[-+.\de]+) {0,2})+)\n", re.DOTALL)


@functools.cache
def case(name):
    return CASES[name]()


@functools.cache
def files(name):
    with zipfile.ZipFile(io.BytesIO(check_bundle(*case(name)))) as archive:
        return {member: archive.read(member) for member in archive.namelist()}


def unpack(name, folder, digits=DIGITS):
    folder.mkdir(parents=True)
    for member, content in files(name).items():
        precise = re.sub(rb"(DIGITS (=|<-)) \d+", rb"\1 %d" % digits, content)
        (folder / member).write_bytes(precise)
    return folder


def parsed(text):
    """{heading: [(label, {name: number})]}, refusing any line that is neither."""
    found, position = {}, 0
    while position < len(text):
        if text[position] == "\n":
            end = text.index("\n", position + 1)
            rows, position = found.setdefault(text[position + 1 : end], []), end + 1
            continue
        match = NUMBER_LINE.match(text, position)
        cells = (cell.split("=") for cell in match[2].split())
        rows.append((match[1], {k: math.nan if v == "NA" else float(v) for k, v in cells}))
        position = match.end()
    return found


def by_python(name, folder, digits=15):
    printed = io.StringIO(newline="")
    with contextlib.redirect_stdout(printed):
        runpy.run_path(str(unpack(name, folder, digits) / "check.py"))
    return printed.getvalue()


@pytest.fixture(scope="module")
def by_r(rscript, tmp_path_factory):
    """One R process for all cases, since loading survival takes longer than any of them."""
    root = tmp_path_factory.mktemp("r")
    for name in CASES:
        unpack(name, root / name, 15)
    driver = """options(warn = 2); for (name in commandArgs(TRUE)) {
        sink(file.path(name, "printed"))
        try(source(file.path(name, "check.R"), local = new.env()), outFile = stdout())
        sink()
    }"""
    env = os.environ | {"LC_ALL": "C.UTF-8"}
    subprocess.run([rscript, "-e", driver, *CASES], cwd=root, env=env, check=True)
    return lambda name: (root / name / "printed").read_bytes().decode()


def assert_agree(found, expected, tolerance):
    assert [label for label, _ in found] == [label for label, _ in expected]
    for (label, numbers), (_, wanted) in zip(found, expected, strict=True):
        shared = {name: wanted[name] for name in numbers}
        assert numbers == pytest.approx(shared, rel=tolerance, abs=1e-13, nan_ok=True), label


def rows_of(values, label="{group}", **renamed):
    records = values.to_dict("records")
    return [
        (label.format(**row), row | {new: row[old] for new, old in renamed.items()})
        for row in records
    ]


def limits_of(name):
    return {"estimate": name, "conf_low": f"{name}_conf_low", "conf_high": f"{name}_conf_high"}


@pytest.mark.parametrize("name", CASES)
def test_python_prints_the_dashboard_file(name, tmp_path):
    assert by_python(name, tmp_path / "x", DIGITS) == files(name)["dashboard.txt"].decode()


@pytest.mark.parametrize("name", ["aml", "lung", "channing", "counts", "late-counts", "labels"])
def test_python_agrees_with_the_sections(name, tmp_path):
    cohort, plan = case(name)
    found = parsed(by_python(name, tmp_path / "x"))
    counts, medians, survival, test, means, gaps, cox, model = list(found.values())[:8]
    curves = curves_section(cohort, plan)
    assert_agree(counts, rows_of(table(curves, "medians").values), 0)
    assert_agree(medians, rows_of(table(curves, "medians").values, **limits_of("median")), EXACT)
    assert_agree(survival, rows_of(table(curves, "survival-at-times").values), EXACT)
    chosen = ChosenTest.of(plan.compare)
    assert_agree(test, [(chosen.name, vars(group_test(cohort, chosen)))], EXACT)
    areas = table(effects_section(cohort, plan), "restricted-means").values
    assert_agree(means, rows_of(areas), EXACT)
    others = areas[areas["group"] != cohort.reference]
    renamed = limits_of("difference") | {"p_value": "difference_p_value"}
    assert_agree(gaps, rows_of(others, **renamed), EXACT)
    fit = adjusted_model(cohort, plan).fit
    assert_agree(cox[:1], [("Complete cases", vars(fit) | {"events": fit.n_events})], OPTIMISED)
    ratios = fit.to_frame().dropna(subset="coef").to_dict("records")
    labels = [f"{row['covariate']}, {row['level'] or 'per 10'}" for row in ratios]
    assert_agree(cox[1:], list(zip(labels, ratios, strict=True)), OPTIMISED)
    parameters = table(model_section(cohort, plan), "model-parameters").values
    expected = rows_of(parameters, "{group}, {parameter}")
    assert_agree([row for row in model if row[0] in dict(expected)], expected, OPTIMISED)


def test_python_agrees_with_the_competing_and_turnbull_sections(tmp_path):
    found = parsed(by_python("bmt-relapse", tmp_path / "a"))["Cumulative incidence"]
    shown = table(competing_section(*case("bmt-relapse")), "cumulative-incidence-at-times").values
    assert_agree(found[-len(shown) :], rows_of(shown, "{group}, {cause}"), EXACT)
    found, section = (
        parsed(by_python("bcdeter", tmp_path / "b")),
        turnbull_section(*case("bcdeter")),
    )
    ends = {"earliest": "median_earliest", "latest": "median_latest"}
    medians = table(section, "medians").values.replace(np.inf, np.nan)
    assert_agree(found["Turnbull median"], rows_of(medians, **ends), OPTIMISED)
    survival = table(section, "survival-at-times").values
    assert_agree(found["Turnbull survival"], rows_of(survival), OPTIMISED)


@pytest.mark.parametrize("name", CASES)
def test_r_agrees(name, by_r, tmp_path):
    assert "Error" not in by_r(name)
    found, expected = parsed(by_r(name)), parsed(by_python(name, tmp_path / "x"))
    assert [h.removesuffix(" (approximate in R)") for h in found] == list(expected)
    for heading in found.keys() & expected.keys():
        optimised = heading.startswith(("Cox", "Parametric", "Fitted"))
        assert_agree(found[heading], expected[heading], OPTIMISED if optimised else EXACT)


def test_r_says_that_its_turnbull_curve_is_approximate(by_r):
    found = parsed(by_r("bcdeter"))["Turnbull survival (approximate in R)"]
    expected = parsed(files("bcdeter")["dashboard.txt"].decode())["Turnbull survival"]
    gap = 0.0021  # as docs/methods/interval-censoring.md states
    for (_, r), (_, ours) in zip(found, expected, strict=True):
        assert ours["estimate_min"] - gap <= r["estimate"] <= ours["estimate_max"] + gap


def run_elsewhere(program, script, tmp_path, **env):
    folder = unpack("labels", tmp_path / "a folder")
    env = os.environ | {"LC_ALL": "C"} | env
    done = subprocess.run(
        [program, folder / script], cwd=tmp_path, env=env, capture_output=True, check=True
    )
    assert not done.stderr
    return done.stdout.decode()


def test_python_keeps_labels_in_an_ascii_locale(tmp_path):
    path = os.pathsep.join(sys.path)
    printed = run_elsewhere(sys.executable, "check.py", tmp_path, PYTHONUTF8="0", PYTHONPATH=path)
    assert sorted(dict(parsed(printed)["Patients and events"])) == sorted(case("labels")[0].labels)
    assert printed == files("labels")["dashboard.txt"].decode()


def test_r_keeps_labels_in_an_ascii_locale(rscript, tmp_path):
    found = parsed(run_elsewhere(rscript, "check.R", tmp_path))
    expected = parsed(files("labels")["dashboard.txt"].decode())
    assert found.keys() == expected.keys()
    for heading, rows in found.items():
        assert [label for label, _ in rows] == [label for label, _ in expected[heading]]


def test_r_goes_on_without_cmprsk(rscript, tmp_path):
    script = unpack("bmt-relapse", tmp_path / "x") / "check.R"
    script.write_text(script.read_text().replace('Namespace("cmprsk"', 'Namespace("absent"'))
    done = subprocess.run([rscript, script], capture_output=True, text=True, check=True)
    assert "Skipped, because it needs the package cmprsk" in done.stdout
    assert "Cumulative incidence" in done.stdout


def test_users_text_is_in_no_script_and_is_no_formula():
    bundle = files("labels")
    assert {label.strip() for label in AWKWARD} == {x.strip() for x in case("labels")[0].labels}
    for script in ("check.py", "check.R"):
        assert bundle[script].isascii()
        assert not re.search(rb"1\+1|stop\(|SUM|__import__|stage", bundle[script])
    cells = [c for row in csv.reader(io.StringIO(bundle["labels.csv"].decode())) for c in row]
    assert "%3D1+1" in cells
    parts = [part for cell in cells for part in cell.split(";")]
    assert not [part for part in parts if part.lstrip().startswith(FORMULA_STARTS)]


def test_the_data_hold_only_what_is_analysed_at_full_precision():
    bundle, (cohort, _) = files("late-counts"), case("late-counts")
    data = pd.read_csv(io.BytesIO(bundle["data.csv"]))
    assert " ".join(data) == "row entry time event cause count group test_stratum x1 x2 cox_stratum"
    assert not [member for member, content in bundle.items() if b"SECRET" in content]
    source = cohort.table.frame.loc[data["row"]]
    np.testing.assert_array_equal(data["x1"], source[AWKWARD_COLUMN])
    np.testing.assert_array_equal(data["time"], source["time"])
    months = pd.read_csv(io.BytesIO(files("lung")["data.csv"]))["time"]
    np.testing.assert_array_equal(months, case("lung")[0].data.time)


def test_only_analyses_without_a_result_are_left_out():
    found = {
        name: re.findall(r"Left out: (.*?)\.", files(name)["check.R"].decode()) for name in CASES
    }
    assert {name: steps for name, steps in found.items() if steps} == {
        "late-counts": ["Gray's test"],
        "no-events": ["group test", "Cox model", "Weibull model"],
    }


def test_an_analysis_that_fails_is_named_and_the_rest_remain():
    cohort, plan = from_sample("aml", {"cox.covariates": [{"column": "gone"}]})
    with zipfile.ZipFile(io.BytesIO(check_bundle(cohort, plan))) as archive:
        assert b"# Left out: Cox model." in archive.read("check.R")
        assert b"log-rank: statistic=3.396389  df=1" in archive.read("dashboard.txt")


def test_every_family_has_a_likelihood_in_r():
    from survdash.render.scripts.parametric_r import _LAWS

    assert set(_LAWS) == set(se.FAMILY_NAMES)
