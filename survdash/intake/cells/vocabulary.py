"""What the words in a status cell mean, in the main European languages."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum


class Meaning(Enum):
    DEATH = "death"
    RELAPSE = "relapse"
    EVENT = "event"
    CENSORED = "censored"
    # What yes and no stand for depends on the column's name.
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


EVENT_MEANINGS = frozenset({Meaning.DEATH, Meaning.RELAPSE, Meaning.EVENT})


def plain(text: str) -> str:
    """Lower case without accents, as the lists here are written."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ø", "o").replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(text: str) -> frozenset[str]:
    return frozenset(plain(text).split())


DEATH_WORDS = words(
    """dead death deaths died deceased expired mortality tot tod verstorben gestorben mort morte
    décédé décédée décès dcd muerto muerta muerte fallecido fallecida fallecimiento exitus morto
    morta deceduto deceduta decesso óbito falecido falecida overleden dood död død avliden kuollut
    zmarł zmarła zgon zemřel умер умерла смерть euthanised euthanized euthanasia"""
)
RELAPSE_WORDS = words(
    """relapse relapsed recurrence recurred recur progression progressed rezidiv progress rechute
    récidive recaída recidiva progresión progressione recidief nawrót рецидив"""
)
EVENT_WORDS = words("event events failure failed fail ereignis événement evento gebeurtenis")
ALIVE_WORDS = words(
    """alive living survived survivor surviving lebt lebend lebendig überlebt vivant vivante vivo
    viva vivente levend levande levende lever elossa żyje žije жив жива"""
)
CENSORED_WORDS = words(
    """censored zensiert censuré censurée censurado censurada censurato gecensureerd censurerad"""
)
LOST_WORDS = words("lost ltfu withdrawn")

_PHRASES = {
    Meaning.DEATH: DEATH_WORDS,
    Meaning.RELAPSE: RELAPSE_WORDS | {"recurredprogressed"},
    Meaning.EVENT: EVENT_WORDS | {"uncensored", "notcensored"},
    Meaning.CENSORED: ALIVE_WORDS
    | CENSORED_WORDS
    | LOST_WORDS
    | words(
        """censor noevent eventfree diseasefree relapsefree recurrencefree progressionfree
        norelapse norecurrence noprogression losttofollowup stillalive envie amleben inleven"""
    ),
    Meaning.YES: words("1 true yes y ja oui sí sim tak ano kyllä да wahr vrai verdadero vero waar"),
    Meaning.NO: words(
        "0 false no n nein non não nee nej nei nie ne ei нет falsch faux falso onwaar"
    ),
    Meaning.UNKNOWN: words(
        """unknown unk notknown unclear uncertain unsure missing notavailable notrecorded nodata
        notreported notapplicable notevaluable notassessed tbd tbc pending na nk nd unbekannt
        unklar keineangabe ka inconnu inconnue desconocido desconocida sconosciuto ignoto nonnoto
        desconhecido ignorado onbekend okänd ukendt ukjent nieznany неизвестно"""
    ),
}
_MEANINGS = {phrase: meaning for meaning, phrases in _PHRASES.items() for phrase in phrases}
_CODE_THEN_WORD = re.compile(r"\d+\s*[:=.)(-]?\s*(?=[^\W\d_])")


def meaning_of(label: str) -> Meaning | None:
    """None for anything that is not known exactly: "Dead of other causes", "Dead?" or "2"."""
    text = plain(label).strip()
    code = _CODE_THEN_WORD.match(text)
    phrase = re.sub(r"[\s_/.()\[\]]|(?<=\D)-", "", text[code.end() :] if code else text)
    if not phrase.strip("?-–—"):
        return Meaning.UNKNOWN
    # Without its point, 0.1 or 1.0 must not pass for another number.
    return _MEANINGS.get(text if phrase.isdigit() else phrase)


# Abbreviations of cancer registries: dead of disease, of other causes; no evidence of disease.
_LIKELY_DEATH = DEATH_WORDS | words("dod doc dooc dwd dwod dsd dec decd rip † ✝")
_LIKELY_DEATH |= words("passed demise demised killed succumbed nonsurvivor")
_LIKELY_ALIVE = ALIVE_WORDS | CENSORED_WORDS | LOST_WORDS
_LIKELY_ALIVE |= words(
    "ned awd awod aned lfu ltf well ongoing remission emigrated moved transferred"
)
_LIKELY_ALIVE |= words("functioning patent intact")
_LIKELY_FAILURE = words("failed failure loss occluded revised rejected broken")
NEGATIONS = words("no not non never without free kein keine nicht ohne sans sin senza")
_DENIAL = re.compile(r"[\W\d]*(?:did )?(?:no|not|non|nicht)\b")


def likely_meaning(label: str) -> Meaning | None:
    """As `meaning_of`, and also a guess from a phrase's words. It is only ever proposed."""
    if (exact := meaning_of(label)) is not None:
        return exact
    text = plain(label)
    said = set(re.findall(r"[^\W\d_]+|[†✝]", text))
    denied = _DENIAL.match(text) is not None
    if "?" in label or (said & _LIKELY_DEATH and said & ALIVE_WORDS):
        return None
    if said & _LIKELY_DEATH:
        return Meaning.CENSORED if denied else Meaning.DEATH
    if said & _LIKELY_FAILURE and not said & _LIKELY_ALIVE:
        return Meaning.CENSORED if said & NEGATIONS else Meaning.EVENT
    if said & _LIKELY_ALIVE:
        return Meaning.CENSORED if not denied else Meaning.DEATH if said & ALIVE_WORDS else None
    if said & RELAPSE_WORDS:
        return Meaning.CENSORED if said & NEGATIONS else Meaning.RELAPSE
    return None
