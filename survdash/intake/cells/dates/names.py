"""The words that dates are written with."""

from __future__ import annotations

from survdash.intake.cells.vocabulary import words

# English, German, French, Spanish, Italian, Portuguese, Dutch, Nordic, Polish and Russian.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari stycznia январь января i",
    """february februar février febrero febbraio fevereiro februari lutego февраль февраля ii""",
    "march märz maerz mrz mars marzo março maart mrt marts marca март марта iii",
    "april avril abril aprile kwietnia апрель апреля iv",
    "may mai mayo maggio maio mei maj maja май мая v",
    "june juni juin junio giugno junho czerwca июнь июня vi",
    "july juli juillet julio luglio julho lipca июль июля vii",
    "august août agosto augustus augusti sierpnia август августа viii",
    "september septembre septiembre setiembre settembre setembro września сентябрь сентября ix",
    "october oktober octobre octubre ottobre outubro października октябрь октября x",
    """november novembre noviembre novembro listopada ноябрь ноября xi""",
    """december dezember décembre diciembre dicembre dezembro desember grudnia декабрь декабря
    xii""",
)


def _month_numbers() -> dict[str, int]:
    """Every name, and every abbreviation of three letters or more that fits only one month."""
    meanings: dict[str, set[int]] = {}
    for number, names in enumerate(_MONTHS, start=1):
        for name in words(names):
            for length in range(min(3, len(name)), len(name) + 1):
                meanings.setdefault(name[:length], set()).add(number)
    numbers = {name: min(found) for name, found in meanings.items() if len(found) == 1}
    return numbers | {"vii": 7}


MONTH_NUMBERS = _month_numbers()

WEEKDAYS = words(
    """monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri
    sat sun montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi
    vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo lunedì martedì
    mercoledì giovedì venerdì sabato domenica maandag dinsdag woensdag donderdag vrijdag zaterdag
    zondag"""
)
FILLERS = words("of the de del den at г года r roku")

# Hours ahead of UTC. BST, CST and IST each name several zones, so they are left out.
ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
ZONES |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "jst": 9, "kst": 9}
