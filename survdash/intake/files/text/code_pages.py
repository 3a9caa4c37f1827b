"""Tell the older encodings apart, from the few words that a table of numbers has.

General detectors need running text. Here each reading is scored by whether its words are
possible at all, and charset-normalizer is asked only when none fits.
"""

from __future__ import annotations

import re
import unicodedata

# Earlier ones win a tie. Korean precedes Chinese because its bytes are nearly a subset.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "euc_jp": "Japanese",
    "cp950": "Traditional Chinese",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "koi8_r": "Cyrillic",
    "cp866": "Cyrillic",
    "mac_roman": "Western European for Mac",
    "cp850": "Western European for DOS",
}
_WESTERN = ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
}
# The strict form of each East Asian encoding, and the ranges of its everyday characters.
_EVERYDAY = {
    "cp932": ("euc_jp", ((0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3))),
    "euc_jp": ("euc_jp", ((0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3))),
    "cp949": ("euc_kr", ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE))),
    "gb18030": ("gb2312", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "cp950": ("big5", ((0xA140, 0xA2CE), (0xA440, 0xC67E))),
}
_SIGNS = "µ°±²³€£§×–—‘’“”„«»…·ºª®\u00a0"
_BREAKS = dict.fromkeys(map(ord, "_[]’–\u00a0"), " ")
# The commonest letters of Russian, Greek, Hebrew, Arabic and Thai.
_COMMON = "оеаинтсрвлαοιετσνηυρςάόίיוהלמארבתשןاليمونرتبةานรอกเงมยลว"
_CONSONANT = "[bcdfghjklmnpqrstvwxz]"
# Possible, but more often what Windows makes of a Mac's letters, or a Mac of those of Windows.
_AWKWARD = re.compile(
    "|".join(
        (
            r"[aeiou]–[aeo]s?$",  # a–os for años
            r"[a-rt-z]’(?![st]$|[aeiouhéèêâ]\w\w)",  # D’as for Días
            r"^[…†‡][a-z]",  # …strogen for Östrogen
            rf"{_CONSONANT}[šźż]{_CONSONANT}",  # Dšd for Död
            r"^Ž[tcpq]",  # Žtat for état
            r"[^aeiou]ñ|ñ\w{4}",  # Followñup for Follow–up
        )
    ),
    re.IGNORECASE,
)
AWKWARD_WEIGHT = 0.9
MOST_WORDS = 300


def rank_code_pages(sample: bytes) -> list[str]:
    runs = dict.fromkeys(re.findall(rb"[\x40-\x7b\x7d-\xff]+", sample))
    words = [run for run in runs if not run.isascii()][:MOST_WORDS]
    scores = {encoding: _plausibility(words, encoding) for encoding in CODE_PAGES}
    # Only Macs end lines with a carriage return alone.
    favourite = "mac_roman" if b"\r" in sample and b"\n" not in sample else None
    ranked = sorted(scores, key=lambda encoding: (-scores[encoding], encoding != favourite))
    if scores[ranked[0]] < len(words) / 3 and len(words) > 20:
        from charset_normalizer import from_bytes

        if match := from_bytes(sample).best():
            return [match.encoding, *ranked]
    return ranked


def _plausibility(raw: list[bytes], encoding: str) -> float:
    words = [word.decode(encoding, "replace") for word in raw]
    if encoding in _EVERYDAY:
        return sum(_east_asian(word, encoding) for word in words)
    weights = [AWKWARD_WEIGHT if _AWKWARD.search(word) else 1.0 for word in words]
    words = [word.translate(_BREAKS).strip(_SIGNS) or " " * len(word) for word in words]
    if encoding in _ALPHABETS:
        return max(
            sum(weight * _latin(word, own) for word, weight in zip(words, weights, strict=True))
            for own in _ALPHABETS[encoding]
        )
    return sum(_other_script(word) for word in words)


def _east_asian(word: str, encoding: str) -> float:
    strict, ranges = _EVERYDAY[encoding]
    codes = [int.from_bytes(char.encode(strict, "ignore")) for char in word if not char.isascii()]
    everyday = [any(low <= code <= high for low, high in ranges) for code in codes]
    # An accented letter and the one after it can make one Asian character.
    inside_latin = re.search(r"[A-Za-z]", word) and not re.search(r"[^\0-~]{2}|^[A-Z]{2}", word)
    return (AWKWARD_WEIGHT if inside_latin else 1) * sum(everyday) / max(len(everyday), 1)


def _usual_case(word: str) -> bool:
    return all(part.isupper() or part[1:] == part[1:].lower() for part in word.split())


def _latin(word: str, alphabet: str) -> bool:
    accented = [char for char in word if not char.isascii()]
    known = all(char in alphabet or char.lower() in alphabet for char in accented)
    letters = len(word.replace(" ", ""))
    # Two signs and nothing else are more likely one Asian character.
    if not letters:
        return len(word) == 1
    return known and _usual_case(word) and len(accented) <= max(1, 0.67 * letters)


def _other_script(word: str) -> float:
    letters = word.replace(" ", "")
    possible = all(not char.isascii() and unicodedata.category(char)[0] in "LM" for char in letters)
    if not (letters and possible and _usual_case(word) and len(letters) == len(word.strip())):
        return 0.0
    # Capitals throughout are what one Cyrillic code page makes of another's small letters.
    case = 0.9 if word.isupper() else 1.0
    return case * (0.7 + 0.3 * sum(char in _COMMON for char in letters.lower()) / len(letters))
