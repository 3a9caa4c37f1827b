"""What a column's name says about its contents."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from survdash.intake.cells.vocabulary import (
    ALIVE_WORDS,
    CENSORED_WORDS,
    DEATH_WORDS,
    EVENT_WORDS,
    LOST_WORDS,
    RELAPSE_WORDS,
    plain,
    words,
)
from survdash.plan.base import TimeUnit

_UNITS: dict[TimeUnit, frozenset[str]] = {
    "days": words("day days tage tagen jours días giorni dagen dagar dage dni"),
    "weeks": words("week weeks wk wks wochen semaines semanas settimane weken veckor uger"),
    "months": words(
        "month months mo mos mth mths monate monaten mois meses mesi maanden månader måneder"
    ),
    "years": words("year years yr yrs jahre jahren ans années años anni jaren"),
}
_UNIT_LETTERS: dict[str, TimeUnit] = {"d": "days", "w": "weeks", "y": "years"}
UNIT_WORDS = frozenset[str]().union(*_UNITS.values())
TIME_WORDS = words(
    """time times futime survtime stime ftime lenfol duration followup follow fu tte aval stop exit
    survival surv zeit dauer überleben überlebenszeit beobachtungszeit nachbeobachtung temps durée
    délai suivi survie tiempo duración seguimiento supervivencia tempo durata sopravvivenza
    sobrevida tijd overleving tid czas время"""
)
ENDPOINTS = words("os pfs dfs rfs efs dss css ttp dfi pfi mfs dmfs")
OUTCOME_WORDS = DEATH_WORDS | RELAPSE_WORDS
STATUS_WORDS = EVENT_WORDS | words(
    "status stat fustat fstat outcome delta observed statut état estado stato esito vitalstatus"
)
_AMBIGUOUS_FLAGS = words("cens censor censoring censorship cen censure censura zensur zensierung")
CENSOR_WORDS = ALIVE_WORDS | CENSORED_WORDS | _AMBIGUOUS_FLAGS | {"cnsr"}
# A 1 under these names may well mean that nothing happened, and a 0 need not mean an event.
_UNCLEAR_FLAGS = _AMBIGUOUS_FLAGS | LOST_WORDS | words("remission ongoing active")
_RUN_TOGETHER = re.compile("[cz]ens|cnsr|alive|surviv(?!al)|free|noevent")
_NEGATIONS = words("no not non without free un kein nicht ohne sans sin senza")
_FILLERS = words(
    """of to in at the or is has had up last overall total vital patient indicator ind flag code
    free disease contact until de en y n d w m yes no"""
)
ENTRY_WORDS = words("entry enter tstart start t0 truncation eintritt entrée entrada")
# The words that tell a column of lower bounds from its column of upper bounds.
BOUND_SIDES = tuple(
    (words(lower), words(upper))
    for lower, upper in (
        ("lower", "upper"),
        ("left", "right"),
        ("low", "high"),
        ("lo", "hi"),
        ("l", "r"),
        ("l", "u"),
        ("lb", "ub"),
        ("tl", "tr"),
        ("ltime", "rtime"),
        ("lowerbound", "upperbound"),
        ("last negative", "first positive"),
        ("last neg", "first pos"),
    )
)
_BOUND_FILLERS = words("bound limit interval end endpoint t age event visit test of in at")
COUNT_WORDS = words("count counts freq frequency n wt weights anzahl häufigkeit effectif")
ARM_WORDS = words(
    """arm group grp treatment treat trt trtp trta rx therapy regimen cohort gruppe behandlung
    therapie groupe bras traitement grupo brazo tratamiento gruppo braccio trattamento groep"""
)
ARM_QUALIFIERS = words("study trial randomised randomized allocated assigned received p a")
ID_WORDS = words("id usubjid subjid patid mrn identifier")
BIRTH_WORDS = words("birth born dob birthdate brthdt geburt geburtsdatum naissance nacimiento")
DATE_WORDS = words("date dates dt datum fecha")
DEATH_DATE_WORDS = DEATH_WORDS | words("dod dthdt deathdate todesdatum sterbedatum")
EVENT_DATE_WORDS = DEATH_DATE_WORDS | RELAPSE_WORDS | EVENT_WORDS
NOT_OUTCOME_WORDS = words("age alter edad età birth date datum fecha cause reason") | ID_WORDS
_OUTCOME_VOCABULARY = (
    UNIT_WORDS | TIME_WORDS | ENDPOINTS | OUTCOME_WORDS | STATUS_WORDS | CENSOR_WORDS | _FILLERS
)
_LEGEND_ENTRY = re.compile(r"(\d+)\s*[=:]\s*([^\d,;()\[\]]+)")
_REVERSED_LEGEND_ENTRY = re.compile(r"([^\W\d_]+)\s*[=:]\s*(\d+)")

# What "yes" or 1 in a column stands for.
Polarity = Literal["event", "censored", "unclear"]


@dataclass(frozen=True)
class Header:
    name: str
    words: frozenset[str]
    # The codes that the name explains, as in "Status (1=alive, 2=dead)".
    legend: dict[str, str]

    @classmethod
    def of(cls, name: str) -> Header:
        legend = dict(_LEGEND_ENTRY.findall(name))
        # "alive=0 dead=1" has no entry of the first form, and "0=alive 1=dead" none of this one.
        legend = legend or {code: word for word, code in _REVERSED_LEGEND_ENTRY.findall(name)}
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
        found = set(re.findall(r"\bt0\b|[^\W\d_]+", plain(spaced)))
        return cls(name, frozenset(found), legend)

    def has(self, vocabulary: frozenset[str]) -> bool:
        return not self.words.isdisjoint(vocabulary)

    @property
    def is_only_about_outcome(self) -> bool:
        """True of "OS status" and "Follow-up (weeks)", but not "ER status" or "Pack years"."""
        return self.words <= _OUTCOME_VOCABULARY

    def names_bound(self, side: frozenset[str]) -> bool:
        """True of "Upper" and "Months to infection, upper", but not "Upper arm"."""
        timed = self.words - side <= _BOUND_FILLERS or self.has(TIME_WORDS | UNIT_WORDS)
        return side <= self.words and timed

    @property
    def endpoint(self) -> frozenset[str]:
        """The endpoints named, so that a time and a status can be told to belong together."""
        named = set(self.words & ENDPOINTS)
        if self.has(RELAPSE_WORDS):
            named |= {"pfs", "rfs", "dfs", "efs", "ttp"}
        elif self.has(DEATH_WORDS | ALIVE_WORDS | {"overall", "vital"}):
            named.add("os")
        return frozenset(named)

    @property
    def unit(self) -> TimeUnit | None:
        units = [unit for unit, names in _UNITS.items() if self.has(names)]
        letter = re.search(r"[(\[]([dwy])[)\]]", self.name.lower())
        if letter and not units:
            return _UNIT_LETTERS[letter[1]]
        # "5-year survival" names a horizon, not the unit.
        horizon = re.search(r"\d[\s_-]*(day|week|month|year|yr)(?![a-z])", self.name.lower())
        return units[0] if len(units) == 1 and not horizon else None

    @property
    def polarity(self) -> Polarity:
        says_event = self.has(OUTCOME_WORDS | EVENT_WORDS)
        says_censored = self.has(ALIVE_WORDS | CENSORED_WORDS | {"cnsr"})
        # The "no" of "Died (yes/no)" negates nothing.
        negated = self.has(_NEGATIONS - {"no"} if "yes" in self.words else _NEGATIONS)
        says_survival = self.has(words("survival surv survie supervivencia überleben"))
        hinted = any(map(_RUN_TOGETHER.search, self.words - CENSOR_WORDS))
        if negated or hinted or self.has(_UNCLEAR_FLAGS) or (says_event and says_censored):
            return "unclear"
        if says_censored:
            return "censored"
        if says_survival and not says_event and not self.has(STATUS_WORDS):
            return "unclear"
        return "event"
