"""One valid call of every public function and method, for the tests that sweep the whole API."""

import inspect
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

import survengine as se

FUNCTIONS = [name for name in se.__all__ if inspect.isfunction(getattr(se, name))]
CLASSES = [name for name in se.__all__ if inspect.isclass(getattr(se, name))]
BUILT_BY_USERS = [
    "FlemingHarrington",
    "Interaction",
    "IntervalData",
    "Spline",
    "SurvivalData",
    "TrialDesign",
]
CALLS = FUNCTIONS + BUILT_BY_USERS

METHOD_ARGUMENTS = {"times": [2, 5], "values": [1, 1.5], "p": 0.5, "given": 1}


def patients(n=60):
    random = np.random.default_rng(5)
    time = np.ceil(random.weibull(1.3, n) * 20) / 2
    return pd.DataFrame(
        {
            "time": time,
            "event": (random.random(n) < 0.75).astype(int),
            "entry": np.floor(time * random.random(n) * 0.6),
            "weight": random.integers(0, 4, n),
            "arm": np.resize(["a", "b"], n),
            "site": np.resize(["x", "x", "y", "y", "y"], n),
            "cause": np.resize(["death", "relapse", "relapse"], n),
            "age": random.integers(40, 80, n),
        }
    )


def arguments(name, table, *, extra=(), column=lambda values: values):
    """Keywords for `name`. `extra` names the optional columns to use, such as entry."""
    given = {key: column(table[key]) for key in ("time", "event", *extra)}
    data = se.SurvivalData(**given)
    counts = {key: given[key] for key in extra if key == "weight"}
    time = table["time"].to_numpy(float)
    bounds = {
        "lower": column(pd.Series(time * 0.75, table.index)),
        "upper": column(pd.Series(np.where(data.event, time, np.inf), table.index)),
        **counts,
    }
    special = {
        "SurvivalData": lambda: given,
        "IntervalData": lambda: bounds,
        "FlemingHarrington": lambda: {"p": 1, "q": 0},
        "Interaction": lambda: {"first": "arm", "second": "age"},
        "Spline": lambda: {"column": "age"},
        "TrialDesign": lambda: {"n": 60, "control_median": 12, "accrual": 6, "follow_up": 12},
        "actuarial_table": lambda: {"data": data, "width": 3},
        "baseline_summary": lambda: {"variables": table[["age", "site"]], **counts},
        "distribution": lambda: {"family": "weibull", "shape": 1.5, "scale": 4},
        "period_life_table": lambda: {"age": [0, 1, 2], "mortality": [0.1, 0.2, 0.3]},
        "turnbull": lambda: {"data": se.IntervalData(**bounds)},
    }
    if name in special:
        return special[name]()
    usual = {
        "data": lambda: data,
        "group": lambda: column(table["arm"]),
        "strata": lambda: column(table["site"]),
        "cause": lambda: column(table["cause"]),
        "covariates": lambda: table[["arm", "age"]],
        "subgroups": lambda: table[["site"]],
        "fit": lambda: se.fit_cox(data, table[["arm", "age"]]),
        "fits": lambda: {
            label: se.fit_parametric(part, "weibull")
            for label, part in data.split(table["arm"]).items()
        },
        "simpler": lambda: se.fit_parametric(data, "exponential"),
        "fuller": lambda: se.fit_parametric(data, "weibull"),
        "distribution": lambda: se.distribution("exponential", rate=0.1),
        "design": lambda: se.TrialDesign(**special["TrialDesign"]()),
        "values": lambda: {"arm": "a", "age": 60},
        "times": lambda: [2, 5],
    }
    fixed = {"family": "weibull", "term": "age", "quantity": "median", "parameter": "shape"}
    fixed |= {"horizon": 8, "time": 5, "start": 2, "seed": 1, "repeats": 5}
    return {
        key: usual[key]() if key in usual else fixed[key]
        for key, parameter in inspect.signature(getattr(se, name)).parameters.items()
        if parameter.default is parameter.empty
        or key in ("group", "strata", "parameter", "repeats")
    }


def public_members(cls):
    """The attributes and methods that survengine gives a class, by name."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("survengine")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    return {name: getattr(cls, name, None) for name in sorted(names) if not name.startswith("_")}


def is_computed(member):
    return inspect.isfunction(member) or isinstance(member, property | cached_property)


def method_arguments(method, table, data):
    known = METHOD_ARGUMENTS | {
        "data": data,
        "group": table["arm"],
        "against": table["age"],
        "mask": np.ones(len(table), bool),
    }
    parameters = inspect.signature(method).parameters.values()
    return {each.name: known[each.name] for each in parameters if each.default is each.empty}


def reachable(result, table, data, depth=2):
    """`result` and all that its attributes and methods give, as (path, value) pairs."""
    yield "", result
    if not depth or not type(result).__module__.startswith("survengine"):
        return
    children = {"[]": next(iter(result.values()), None)} if isinstance(result, Mapping) else {}
    for name, member in public_members(type(result)).items():
        value = getattr(result, name)
        if inspect.isfunction(member):
            children[f".{name}()"] = value(**method_arguments(value, table, data))
        else:
            children[f".{name}"] = value
    for step, child in children.items():
        for path, value in reachable(child, table, data, depth - 1):
            yield step + path, value
