import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from survdash.cli import analyze, main, outputs
from survdash.errors import InputError
from survdash.saved.file import read_analysis
from survdash.server import launch
from tests.command import analyzed, refused, run
from tests.survdash.saved.test_format import FORMAT_1, VETERAN

AML = VETERAN.with_name("aml.csv")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved_plan(*arguments):
    analyzed(*arguments, "--save-plan", "out.json")
    return read_analysis(Path("out.json").read_bytes()).plan


def test_a_saved_plan_repeats_the_flags():
    flags = "--cut", "karnofsky", "--where", "age>=50", "--covariate", "age", "--match", "sas"
    first = analyzed(VETERAN, *flags, "--save-plan", "p.json")
    again = analyzed(VETERAN, "--plan", "p.json")
    assert again["inferred"] == []
    assert again | {"inferred": first["inferred"], "plan": None} == first


def test_flags_override_the_plan_and_drop_only_what_depended_on_it():
    saved = read_analysis(FORMAT_1.read_bytes()).plan
    flags = "--group", "prior_therapy", "--covariate", "karnofsky", "--strata", "cell_type"
    plan = saved_plan(VETERAN, "--plan", FORMAT_1, *flags)
    assert (plan.grouping.columns, plan.grouping.reference) == (("prior_therapy",), None)
    assert plan.cox.covariates == saved.cox.covariates[:1]
    assert plan.compare.strata == plan.cox.strata == ("cell_type",)
    assert (plan.methods, plan.selection) == (saved.methods, saved.selection)
    assert saved_plan(VETERAN, "--plan", FORMAT_1, "--group", "treatment") == saved


def test_another_column_does_not_inherit_the_saved_unit_or_coding():
    Path("d.csv").write_text("days,months,died,code\n30,1,1,1\n60,2,0,2\n90,3,1,2\n")
    analyzed("d.csv", "--time", "days", "--event", "died", "--save-plan", "p.json")
    assert analyzed("d.csv", "--plan", "p.json", "--time", "months")["unit"] == "months"
    assert "--event-value" in refused("d.csv", "--plan", "p.json", "--event", "code")


def test_a_new_status_stops_the_command_until_the_event_is_named():
    Path("new.csv").write_bytes(VETERAN.read_bytes().replace(b"Died", b"Dead", 1))
    message = refused("new.csv", "--plan", FORMAT_1)
    assert "'Dead' (1 row)" in message
    assert "--event-value" in message
    result = analyzed(
        "new.csv", "--plan", FORMAT_1, "--event-value", "Died", "--event-value", "Dead"
    )
    assert [group["events"] for group in result["groups"]] == [47, 46]
    assert result["plan"]["same_data"] is False
    assert "not the same" in result["plan"]["changes"][0]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((AML, "--plan", FORMAT_1), "'karnofsky' (a covariate)"),
        ((AML, "--plan", AML), "not an analysis saved by survdash"),
        ((AML, "--plan", "none.json"), "Cannot open none.json"),
        ((FORMAT_1,), "is a saved analysis"),
        ((VETERAN, "--covariate", "karnofski"), "'karnofski' (a covariate; now 'karnofsky'?)"),
        ((VETERAN, "--covariate", "days"), "'cox' cannot be done"),
        ((VETERAN, "--strata", "centre"), "'centre' (strata)"),
        ((VETERAN, "--include", "subgroups"), "needs two or more groups"),
    ],
)
def test_what_cannot_be_done_is_named(arguments, said):
    assert said in refused(*arguments)


def test_logrank_stays_the_log_rank_test():
    result = analyzed(AML, "--group", "arm", "--test", "peto-peto")
    assert result["logrank"]["statistic"] == pytest.approx(3.396389, abs=5e-7)
    assert result["test"]["test"] == "peto-peto"
    assert result["analyses"] == []


def test_analyses_have_one_shape_and_no_patient_rows():
    lung = VETERAN.with_name("lung.csv")
    flags = "--group", "sex", "--covariate", "meal_calories", "--include", "cox-checks", "rates"
    analyses = analyzed(lung, *flags)["analyses"]
    assert [each["key"] for each in analyses] == ["cox", "cox-checks", "rates"]
    for each in analyses:
        assert list(each) == ["key", "title", "methods", "sentences", "notices", "tables"]
        assert each["tables"]
        for table in each["tables"]:
            assert list(table) == ["name", "title", "rows"]
            assert "row" not in table["rows"][0]


def test_every_kind_of_output_is_written():
    files = "--report", "r.html", "--report", "r.XLSX", "--figure", "f.png", "--scripts", "s.zip"
    status, _, messages = run(AML, "--group", "arm", *files, "--width", "127", "--dpi", "600")
    assert status == 0, messages
    assert sorted(path.name for path in Path().iterdir()) == ["f.png", "r.XLSX", "r.html", "s.zip"]
    assert "Maintained" in Path("r.html").read_text("utf-8")
    with Image.open(io.BytesIO(Path("f.png").read_bytes())) as image:
        assert image.width == 5 * 600
    for name, member in (("r.XLSX", "xl/workbook.xml"), ("s.zip", "check.R")):
        with zipfile.ZipFile(name) as archive:
            assert member in archive.namelist()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--report", "r.pdf"), "must end in .html, .docx or .xlsx"),
        (("--figure", "f"), "must end in .svg"),
        (("--scripts", "nowhere/s.zip"), "there is no folder nowhere"),
        (("--report", "folder.html"), "it is a folder"),
        (("--report", "folder.html/../data.xlsx"), "would overwrite the data file"),
        (("--save-plan", "plan.json"), "would overwrite the saved analysis being read"),
        (("--figure", "f.png", "--figure", "./f.png"), "would overwrite the file for --figure"),
    ],
)
def test_a_bad_path_is_refused_before_any_work(flags, said, monkeypatch):
    monkeypatch.setattr(analyze, "read_inputs", lambda _: pytest.fail("work had begun"))
    Path("folder.html").mkdir()
    Path("data.xlsx").write_bytes(b"data")
    shutil.copy(FORMAT_1, "plan.json")
    assert said in refused("data.xlsx", "--plan", "plan.json", *flags)


def test_a_failed_write_leaves_nothing_behind():
    Path("old.html").write_bytes(b"old")
    with pytest.raises(InputError, match="Cannot write gone"):
        outputs.write_all({Path("old.html"): b"new", Path("gone/f.png"): b"new"})
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"old.html": b"old"}


def test_the_dashboard_starts_with_a_plan_only_if_it_can_be_read(monkeypatch, capsys):
    monkeypatch.setattr(launch, "_startup_analysis", None)
    monkeypatch.setattr(launch, "serve", lambda *_, **__: 0)
    assert main([str(VETERAN), "--plan", str(AML)]) == 2
    assert "not an analysis" in capsys.readouterr().err
    assert main([str(VETERAN), "--plan", str(FORMAT_1)]) == 0
    assert json.loads(launch.startup_analysis())["plan"]["methods"]["conf_level"] == 0.9
