"""What every public function promises, whichever method it computes."""

import copy
import dataclasses
import inspect
import math
import pickle
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import survengine as se
from tests.survengine.api_calls import (
    CALLS,
    CLASSES,
    FUNCTIONS,
    arguments,
    is_computed,
    method_arguments,
    patients,
    public_members,
    reachable,
)
from tests.tolerances import OPTIMISED

TABLE = patients()
DATA = se.SurvivalData(TABLE["time"], TABLE["event"])
SIMPLE_ANSWERS = {"logrank_weights", "median_follow_up", "risk_table"}
ROW_BY_ROW = {"martingale_residuals", "schoenfeld_residuals"}
COLUMNS = {"event", "entry", "weight", "upper", "group", "strata", "cause"}
COLUMN_NAMES = {"column", "first", "second"}
TABLES = {"covariates", "subgroups"}
NONSENSE = ["abc", math.nan, -1, pd.NA, object(), np.array([-1.0, math.nan])]


def call(name, table=TABLE, **options):
    return getattr(se, name)(**arguments(name, table, **options))


def frame_of(result):
    if isinstance(result, se.Estimate):
        return pd.DataFrame([dataclasses.asdict(result)])
    return result if isinstance(result, pd.DataFrame) else result.to_frame()


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [each.name for each in found if each.kind is not each.VAR_KEYWORD]


def taking(*names):
    return [(f, key) for f in CALLS for key in parameters(getattr(se, f)) if key in names]


def nullable(column):
    return column.astype({"f": "Float64", "i": "Int64"}.get(column.dtype.kind, "string"))


def assert_refused(function, valid, key, value, words=None):
    with pytest.raises(se.SurvivalError, match=words or key.removesuffix("s")):
        function(**valid | {key: value})


@pytest.mark.parametrize("name", CALLS)
def test_nonsense_in_any_argument_is_refused_by_name(name):
    function, valid = getattr(se, name), arguments(name, TABLE)
    for key in {*parameters(function), *valid}:
        # Nearly anything can be a column's name.
        for value in NONSENSE[-1:] if key in COLUMN_NAMES else NONSENSE:
            assert_refused(function, valid, key, value)


@pytest.mark.parametrize("name", CALLS)
def test_nonsense_given_to_a_method_is_refused_by_name(name):
    result = call(name)
    for attribute, member in public_members(type(result)).items():
        if inspect.isfunction(member):
            method = getattr(result, attribute)
            valid = method_arguments(method, TABLE, DATA)
            for key in parameters(method):
                for value in NONSENSE:
                    assert_refused(method, valid, key, value)


@pytest.mark.parametrize(("name", "key"), taking("conf_level"))
def test_a_percentage_is_not_a_confidence_level(name, key):
    assert_refused(getattr(se, name), arguments(name, TABLE), key, 95, "conf_level is 95.*0.95")


@pytest.mark.parametrize(("name", "key"), taking(*COLUMNS, *TABLES))
def test_a_short_or_empty_column_is_refused(name, key):
    valid = arguments(name, TABLE, extra=["entry", "weight"])
    for rows in (0, len(TABLE) - 1):
        assert_refused(getattr(se, name), valid, key, valid[key].iloc[:rows])


@pytest.mark.parametrize(("name", "key"), taking(*COLUMNS))
def test_a_gap_in_a_column_is_refused(name, key):
    valid = arguments(name, TABLE, extra=["entry", "weight"])
    gap = np.argmax(DATA.event & (TABLE["weight"] > 0))
    for column in (valid[key], nullable(valid[key])):
        assert_refused(getattr(se, name), valid, key, column.mask(column.index == gap))


@pytest.mark.parametrize(("name", "key"), taking("data"))
def test_the_wrong_kind_of_data_is_refused_with_the_right_kind(name, key):
    refused = partial(assert_refused, getattr(se, name), arguments(name, TABLE), key)
    if name == "turnbull":
        refused(TABLE, "IntervalData")
        refused(DATA, "IntervalData|kaplan_meier")
        return
    refused(TABLE, "DataFrame.*SurvivalData")
    if name != "fit_parametric":
        refused(call("IntervalData"), "IntervalData")


THIN = {
    "one patient": TABLE.head(1).assign(event=1, time=9.0),
    "no events": TABLE.assign(event=0),
    "one group": TABLE.assign(arm="a"),
    "one time": TABLE.assign(time=9.0, event=1),
    "all at 0": TABLE.assign(time=0.0),
}


@pytest.mark.parametrize("case", THIN)
def test_thin_data_give_an_answer_or_a_refusal_and_never_a_warning(case):
    table, answered = THIN[case], set()
    data = se.SurvivalData(table["time"], table["event"])
    for name in FUNCTIONS:
        with suppress(se.SurvivalError):
            result = call(name, table)
            answered.add(name)
            for _, value in reachable(result, table, data, depth=1):
                repr(value)
    assert {"kaplan_meier", "nelson_aalen", "event_rates", "risk_table"} <= answered


SPELLINGS = {
    "list": lambda column: column.tolist(),
    "array": lambda column: column.to_numpy(),
    "nullable": nullable,
    "categorical": lambda column: column.astype("category"),
    "object": lambda column: column.astype(object),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_columns_are_read_by_position_whatever_holds_them(name):
    extra = ["entry", "weight"]
    expected = frame_of(call(name, extra=extra))
    shuffled = TABLE.set_axis(np.random.default_rng(0).permutation(len(TABLE)))
    for table in (shuffled, shuffled.convert_dtypes().astype({"arm": "category"})):
        assert_frame_equal(frame_of(call(name, table, extra=extra)), expected)
    for column in SPELLINGS.values():
        assert_frame_equal(frame_of(call(name, shuffled, extra=extra, column=column)), expected)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - ROW_BY_ROW))
@pytest.mark.parametrize("entry", [[], ["entry"]])
def test_counts_equal_repeated_rows(name, entry):
    counted = call(name, extra=[*entry, "weight"])
    repeated = call(name, TABLE.loc[TABLE.index.repeat(TABLE["weight"])], extra=entry)
    assert_frame_equal(frame_of(counted), frame_of(repeated), rtol=OPTIMISED, atol=OPTIMISED**2)


@pytest.mark.parametrize("name", CALLS)
def test_inputs_are_left_alone(name):
    given = arguments(name, TABLE, extra=["entry", "weight"], column=np.array)
    before = copy.deepcopy(given)
    getattr(se, name)(**given)
    for key, value in given.items():
        if isinstance(value, pd.DataFrame):
            assert_frame_equal(value, before[key])
        elif isinstance(value, np.ndarray | list):
            np.testing.assert_array_equal(value, before[key])
            assert np.asarray(value).flags.writeable


@pytest.mark.parametrize("name", CALLS)
def test_nothing_that_a_result_gives_can_change_it(name):
    result = call(name)
    frames = {}
    for path, value in reachable(result, TABLE, DATA):
        if isinstance(value, pd.DataFrame):
            frames[path] = value.copy(), value
        elif isinstance(value, np.ndarray):
            assert not value.flags.writeable, path
        elif dataclasses.is_dataclass(value):
            with pytest.raises(dataclasses.FrozenInstanceError):
                value.notices = ()
        else:
            assert not isinstance(value, list | set | dict) or path.endswith("()"), path
    for _, frame in frames.values():
        for column in frame.select_dtypes("number"):
            frame.loc[:, column] = -7
    for path, value in reachable(result, TABLE, DATA):
        if path in frames and path:
            assert_frame_equal(value, frames[path][0], obj=path)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - SIMPLE_ANSWERS))
def test_a_result_has_a_frame_notices_and_a_short_repr_and_can_be_pickled(name):
    result = call(name)
    assert_frame_equal(pickle.loads(pickle.dumps(result)).to_frame(), result.to_frame())
    assert isinstance(result.notices, tuple)
    text = repr(result)
    assert text.startswith(f"{type(result).__name__}(")
    assert any(character.isdigit() for character in text) or "No rows" in text
    assert len(text.splitlines()) <= 16 + len(result.notices)
    assert not any(clutter in text for clutter in ("array(", "(_", " 0x", "np.", "mappingproxy"))


def test_a_printed_result_shows_its_notices():
    curve = se.kaplan_meier(se.SurvivalData([1, 2], [0, 0]))
    assert repr(curve).endswith(f"Notice: {curve.notices[0]}")


@pytest.mark.parametrize("name", FUNCTIONS + CLASSES)
def test_every_public_name_has_a_docstring(name):
    named = getattr(se, name)
    assert named.__doc__
    assert not named.__doc__.startswith(f"{name}(")  # what dataclass makes up
    if name in CLASSES:
        members = public_members(named).items()
        assert [key for key, member in members if is_computed(member) and not member.__doc__] == []


@pytest.mark.parametrize("name", ["kaplan_meier", "event_rates", "piecewise_hazard"])
def test_an_estimate_without_events_says_so(name):
    assert "no_events" in [notice.code for notice in call(name, THIN["no events"]).notices]
