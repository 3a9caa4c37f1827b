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
from survdash.intake.table import Table, per_table
from survdash.plan.base import TimeUnit

TIME_UNITS: dict[TimeUnit, frozenset[str]] = {
    "days": words("day days tage tagen jours días giorni dagen dagar dage dni"),
    "weeks": words("week weeks wk wks wochen semaines semanas settimane weken veckor uger"),
    "months": words(
        "month months mo mos mth mths monate monaten mois meses mesi maanden månader måneder"
    ),
    "years": words("year years yr yrs jahre jahren ans années años anni jaren"),
}
_UNIT_LETTERS: dict[str, TimeUnit] = {"d": "days", "w": "weeks", "y": "years"}
UNIT_WORDS = frozenset[str]().union(*TIME_UNITS.values())
TIME_WORDS = words(
    """time times futime survtime stime ftime lenfol duration followup follow fu tte aval stop exit
    survt tstop fol fup observation obs recul
    survival surv zeit dauer überleben überlebenszeit beobachtungszeit nachbeobachtung temps durée
    délai suivi survie tiempo duración seguimiento supervivencia tempo durata sopravvivenza
    sobrevida tijd overleving tid czas время"""
)
ENDPOINTS = words("os pfs dfs rfs efs dss css ttp dfi pfi mfs dmfs ttr ttf lrfs drfs idfs ffs bcss")
DEATH_ENDPOINTS = words("os dss css bcss")
OUTCOME_WORDS = DEATH_WORDS | RELAPSE_WORDS | {"rip"}
STATUS_WORDS = EVENT_WORDS | words(
    """status stat fustat fstat outcome delta observed statut état estado stato esito vitalstatus
    state zustand"""
)
_AMBIGUOUS_FLAGS = words("cens censor censoring censorship cen censure censura zensur zensierung")
CENSOR_WORDS = ALIVE_WORDS | CENSORED_WORDS | _AMBIGUOUS_FLAGS | {"cnsr"}
# A 1 under these names may well mean that nothing happened, and a 0 need not mean an event.
_UNCLEAR_FLAGS = _AMBIGUOUS_FLAGS | LOST_WORDS | words("remission ongoing active")
_RUN_TOGETHER = re.compile("[cz]ens|cnsr|alive|surviv(?!al)|free|noevent")
_NEGATIONS = words("no not non without free un kein nicht ohne sans sin senza")
_FILLERS = words(
    """of to in at the or is has had up last overall total vital patient indicator ind flag code
    free disease contact until de en y n d w m yes no current final latest known length study
    still did does was on period
    t seen visit risk patients pt all any cause from du des le la à der bis zum al"""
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
DEATH_DATE_WORDS = DEATH_WORDS | words("dod rip demise dthdt deathdate todesdatum sterbedatum")
EVENT_DATE_WORDS = DEATH_DATE_WORDS | RELAPSE_WORDS | EVENT_WORDS
NOT_OUTCOME_WORDS = words("age alter edad età birth date datum fecha cause reason") | ID_WORDS
# Whose outcome is not the patient's, or which is not the study's.
OTHER_OUTCOME_WORDS = words("donor mother father spouse partner family sibling adverse")
# What can fail, or be lost, while the patient lives.
PART_WORDS = words(
    "graft allograft implant prosthesis device catheter stent technique renal kidney limb tooth"
)
ORIGIN_WORDS = words(
    """start started startdt begin diagnosis diagnosed dx diag randomised randomized randomisation
    randomization rand randdt enrolled enrolment enrollment entry inclusion included baseline index
    recruited recruitment diagnose diagnosedatum erstdiagnose beginn einschluss diagnostic début
    diagnóstico inicio diagnosi"""
)
TREATMENT_WORDS = words(
    """surgery surgical operation operated op resection procedure transplant transplantation implant
    implantation treatment treated therapy tx chemo chemotherapy radiotherapy rt dose cycle infusion
    dialysis admission admitted intervention chirurgie cirugía intervento therapie traitement
    dos"""
)
WORK_UP_WORDS = words("referral referred biopsy consent consented histology pathology staging")
LAST_WORDS = words(
    "last latest recent final letzter letzte dernier dernière dernières último última"
)
LAST_CONTACT_WORDS = (
    LAST_WORDS
    | ALIVE_WORDS
    | words(
        """seen contact followup follow fu fup lfu lastseen lastfu lstalvdt censor censored
        censoring kontakt followed dlc dolc"""
    )
)
# A length of time with one of these in its name is of the patient's care, not of follow-up.
CARE_WORDS = (
    TREATMENT_WORDS
    | WORK_UP_WORDS
    | words(
        """stay los hospital inpatient icu itu wait waiting delay symptom symptoms
        ventilation ventilator discharge diagnosis smoking pack operating theatre anaesthesia
        anesthesia ischaemia ischemia clamp bypass collection first expected predicted planned
        travel prothrombin doubling"""
    )
)
_FOLLOW_UP_WORDS = (
    ENDPOINTS
    | OUTCOME_WORDS
    | EVENT_WORDS
    | CENSOR_WORDS
    | words(
        """futime survtime stime ftime lenfol followup follow fu fol fup tte aval survival surv
        observation contact überleben überlebenszeit beobachtungszeit nachbeobachtung suivi survie
        seguimiento supervivencia sopravvivenza sobrevida overleving"""
    )
)
SINCE_WORDS = words("from since after post")
# The parts of a name that is written without gaps: "survivaltime", "dateofdeath".
_JOINABLE = (
    UNIT_WORDS | TIME_WORDS | ENDPOINTS | OUTCOME_WORDS | STATUS_WORDS | DATE_WORDS | ORIGIN_WORDS
) | words("of to last contact seen overall vital study birth surgery")
_LONGEST_JOINED = 30
# Stata's stset adds these.
_STATA_NAMES = {"_t": "survival time", "_d": "event", "_t0": "entry"}
_OUTCOME_VOCABULARY = (
    UNIT_WORDS | TIME_WORDS | ENDPOINTS | OUTCOME_WORDS | STATUS_WORDS | CENSOR_WORDS | _FILLERS
)
_DOTTED = re.compile(r"\b[a-z](?:\.[a-z]\b)+")  # D.O.D.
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
        spaced = re.sub(r"\bf/u\b", "fu", plain(_STATA_NAMES.get(name, spaced)))
        spaced = _DOTTED.sub(lambda letters: letters[0].replace(".", ""), spaced)
        found = re.findall(r"\bt0\b|[^\W\d_]+", spaced)
        return cls(name, frozenset(part for word in found for part in _parts(word)), legend)

    def has(self, vocabulary: frozenset[str]) -> bool:
        return not self.words.isdisjoint(vocabulary)

    @property
    def is_only_about_outcome(self) -> bool:
        """True of "OS status" and "Follow-up (weeks)", but not "ER status" or "Pack years"."""
        said = self.words
        if self.has(SINCE_WORDS) and self.has(_FOLLOW_UP_WORDS):
            said -= SINCE_WORDS | ORIGIN_WORDS | TREATMENT_WORDS
        # The words that explain a code, as in "Status (1 = RIP)", are not the column's subject.
        explained = words(" ".join(self.legend.values())) - _OUTCOME_VOCABULARY
        return bool(said) and said - explained <= _OUTCOME_VOCABULARY

    @property
    def names_follow_up(self) -> bool:
        """True of "OS" and "Graft survival (days)", but not "Months" or "Follow-up visits"."""
        timed = self.has(UNIT_WORDS | {"time"}) and not self.has(words("first expected predicted"))
        return self.has(_FOLLOW_UP_WORDS) and (timed or self.is_only_about_outcome)

    def names_bound(self, side: frozenset[str]) -> bool:
        """True of "Upper" and "Months to infection, upper", but not "Upper arm"."""
        timed = self.words - side <= _BOUND_FILLERS or self.has(TIME_WORDS | UNIT_WORDS)
        return side <= self.words and timed

    @property
    def endpoint(self) -> frozenset[str]:
        """The endpoints named, so that a time and a status can be told to belong together."""
        named = set(self.words & ENDPOINTS)
        if self.has(RELAPSE_WORDS):
            named |= ENDPOINTS - DEATH_ENDPOINTS
        elif self.has(DEATH_DATE_WORDS | ALIVE_WORDS | {"overall", "vital"}):
            named.add("os")
        return frozenset(named)

    @property
    def is_event_date(self) -> bool:
        """True of "Date of death", but not of "End date" or "Death or last contact"."""
        return self.has(EVENT_DATE_WORDS) and not self.has(LAST_CONTACT_WORDS)

    @property
    def is_of_relapse(self) -> bool:
        """Whether it names an endpoint that can come before death."""
        return bool(self.endpoint - DEATH_ENDPOINTS)

    @property
    def unit(self) -> TimeUnit | None:
        units = [unit for unit, names in TIME_UNITS.items() if self.has(names)]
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


def _parts(word: str) -> tuple[str, ...]:
    """A run of known words, split. Any other word stays whole."""
    known = word in _OUTCOME_VOCABULARY or word in _JOINABLE or word in EVENT_DATE_WORDS
    if known or not 4 < len(word) <= _LONGEST_JOINED:
        return (word,)
    splits: dict[int, tuple[str, ...]] = {0: ()}
    for end in range(2, len(word) + 1):
        if starts := [start for start in splits if word[start:end] in _JOINABLE]:
            splits[end] = (*splits[starts[0]], word[starts[0] : end])
    return splits.get(len(word), (word,))


@per_table
def headers_of(table: Table) -> list[Header]:
    return [Header.of(name) for name in table.frame.columns]


def different_endpoints(one: str | None, other: str | None) -> bool:
    """True of PFS_MONTHS and OS_STATUS."""
    first, second = (Header.of(name or "").endpoint for name in (one, other))
    return bool(first and second) and first.isdisjoint(second)
