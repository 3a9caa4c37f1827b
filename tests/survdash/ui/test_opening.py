import pytest

from survdash.errors import ChoiceNeededError
from survdash.plan.reading import Reading
from survdash.samples import sample
from survdash.ui.opening import Held, Request, opened
from tests.cohorts import with_choices


def coded(*statuses):
    rows = (f"{n + 1},{status},{'ab'[n % 2]}\n" for n, status in enumerate(statuses))
    return f"time,status,site\n{''.join(rows)}".encode()


def with_event(value, *statuses):
    earlier = opened(Request("a.csv", coded(*statuses)), None)
    earlier.plan = earlier.plan.changed("columns.event_values", (value,))
    earlier.plan = earlier.plan.changed("grouping.columns", ("site",))
    return earlier


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"name,colour\na,red\nb,blue\n", "No column holds numbers"),
        (b"time,status\n1,0\n2,0\n", "had the event"),
    ],
)
def test_an_unusable_file_is_held_with_the_reason(content, said):
    held = opened(Request("bad.csv", content), with_event("2", 1, 2, 2, 1))
    assert isinstance(held, Held)
    assert said in str(held.error)


def test_a_corrected_file_keeps_the_choices_and_says_so():
    earlier = with_event("2", 1, 2, 2, 1)
    new = opened(Request("b.csv", coded(2, 2, 2, 1), is_update=True), earlier)
    assert new.plan == earlier.plan
    assert new.cohort().data.n_events == 3
    assert "choices were kept" in new.remark.text


@pytest.mark.parametrize("statuses", [(1, 2, 2, 1), (0, 1, 2, 1), ("x", "y", "x", "y")])
def test_other_status_codes_reopen_the_question(statuses):
    new = opened(Request("a.csv", coded(*statuses), is_update=True), with_event("1", 0, 1, 1, 0))
    assert isinstance(new.cohort(), ChoiceNeededError)
    assert new.plan.grouping.columns == ("site",)
    assert "The value that means the event was not kept" in new.remark.text


def test_a_samples_coding_is_not_applied_to_a_file():
    earlier = with_event("2", 1, 2, 2, 1)
    earlier.sample = sample("lung")
    new = opened(Request("mine.csv", coded(2, 2, 2, 1)), earlier)
    assert isinstance(new.cohort(), ChoiceNeededError)


def test_a_decimal_mark_is_kept_only_for_a_file_of_the_same_name():
    content = b"time\tstatus\n1,250\t1\n2,500\t0\n"
    earlier = opened(Request("a.txt", content, reading=Reading(decimal=",")), None)
    edited = content.replace(b"2,5", b"3,5")
    assert opened(Request("a.txt", edited, is_update=True), earlier).cohort().last_time == 3.5
    assert opened(Request("b.txt", edited), earlier).cohort().flag == "--decimal"


def test_a_plan_that_does_not_fit_holds_the_file_aside():
    held = opened(Request("a.csv", coded(0, 1), sample("bmt").plan), None)
    assert isinstance(held, Held)
    assert "has no column" in str(held.error)


def test_inferences_go_when_the_user_chooses_otherwise():
    new = opened(Request("a.csv", coded(0, 1, 1)), None)
    assert "Time: column 'time'" in new.inferred.still_true_of(new.plan)
    assert new.inferred.still_true_of(new.plan.changed("columns.time", "site")) == ()


def chosen(choices):
    earlier = opened(Request("a.csv", coded(0, 1, 1, 1, 0, 1)), None)
    earlier.plan = with_choices(earlier.plan, choices)
    return earlier


SECOND = coded(1, 1, 0, 1, 1)
CHOICES = {
    "selection.filters": ["site=a"],
    "columns.unit": "weeks",
    "report.title": "Our audit",
    "methods.conf_level": 0.9,
}


def test_a_second_file_with_the_same_columns_waits_for_an_answer():
    held = opened(Request("b.csv", SECOND), chosen(CHOICES))
    assert held.asks_if_update
    for choice in ("site is 'a'", "in weeks", "'Our audit'"):
        assert choice in str(held.error)


def test_nothing_is_asked_when_nothing_was_chosen():
    assert opened(Request("b.csv", SECOND), chosen({})).cohort().data.n == 5


def test_a_new_study_keeps_only_the_methods_and_says_so():
    new = opened(Request("b.csv", SECOND, is_update=False), chosen(CHOICES))
    alone = opened(Request("b.csv", SECOND), None)
    assert new.plan == alone.plan.changed("methods.conf_level", 0.9)
    assert "settings under Methods" in new.remark.text


@pytest.mark.parametrize(
    ("filters", "times", "dropped"),
    [
        (["site=b"], [1, 2, 3, 4, 5], "site is 'b'"),
        (["site=a", "site=b"], [1, 3, 5], "site is 'b'"),
        (["site!=b", "time>1"], [2, 3, 4, 5], "site is not 'b'"),
        (["site=a", "time>5"], [1, 3, 5], "time is more than 5"),
    ],
)
def test_an_old_filter_never_refuses_an_update(filters, times, dropped):
    request = Request("b.csv", SECOND.replace(b",b", b",c"), is_update=True)
    new = opened(request, chosen({"selection.filters": filters}))
    assert new.cohort().data.time.tolist() == times
    assert f"no longer asks that {dropped}," in new.remark.text
    assert new.remark.kind != "hint"


@pytest.mark.parametrize(
    "choices", [{"timescale.landmark": 5.5}, {"selection.filters": ["time=3"]}]
)
def test_other_old_choices_are_settled_on_the_page(choices):
    new = opened(Request("b.csv", SECOND, is_update=True), chosen(choices))
    assert not isinstance(new, Held)


def test_an_update_that_is_itself_unusable_is_held():
    held = opened(Request("b.csv", coded(1), is_update=True), chosen(CHOICES))
    assert isinstance(held, Held)
