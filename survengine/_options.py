"""The named options that several methods share, for type checkers and editors."""

from typing import Literal

ConfType = Literal["plain", "log", "log-log"]
HazardVariance = Literal["poisson", "binomial"]
Kernel = Literal["rectangle", "epanechnikov", "biweight", "triweight"]
QuantileRule = Literal["midpoint", "first"]
Ties = Literal["efron", "breslow"]
Transform = Literal["km", "rank", "identity", "log"]
WeightingName = Literal["logrank", "gehan-breslow", "tarone-ware", "peto-peto"]
