"""What clinics call their columns, and what they type in them."""

from dataclasses import dataclass

_SHARE_OF_UNCOMMON = 0.2


def pick(rng, choices):
    """One of "common|common || uncommon|uncommon"."""
    common, _, uncommon = choices.partition("||")
    among = uncommon if uncommon and rng.random() < _SHARE_OF_UNCOMMON else common
    return rng.choice(among.split("|")).strip()


@dataclass(frozen=True)
class Language:
    identifier: str
    age: str
    sex: str
    birth: str
    start: str
    death: str
    last_seen: str
    # One date for all: of death for those who died, and of last contact for the others.
    end: str
    # `{}` stands for the unit.
    duration: str
    units: dict[str, str]
    status: str
    # "dead ~ alive". Either side may have several words, with `;` between them.
    statuses: str
    died: str
    alive: str
    yes_no: str
    # In a survivor's date of death.
    fillers: str


ENGLISH = Language(
    identifier="""ID|Patient ID|Patient|Study No|MRN|Hospital number|Case|record_id|Subject
        || Pt|URN|Chart #|No.|Accession|Folder no""",
    age="Age|Age at diagnosis|Age (years)|Age (yrs) || Age at entry|Years of age|Age, y",
    sex="Sex|Gender || M/F",
    birth="DOB|Date of birth|Birth date || Born|D.O.B.|Birthday",
    start="""Date of diagnosis|Diagnosis date|Dx date|Diagnosed|Date diagnosed|Start date
        |Enrolment date|Date of randomisation|Treatment start|Date of entry|Index date
        || Date of presentation|First seen|Registered on|Date of biopsy|C1D1|Date on study
        |Baseline visit|Date Dx|Incidence date|Recruited|Dialysis started|Date listed""",
    death="""Date of death|Death date|DOD|Date died|Died on|Date deceased
        || RIP date|D.O.D.|Expired on|Date of demise|dt_death|Death (date)|Passed away on
        |Date of death (if applicable)|Mortality date""",
    last_seen="""Last follow-up|Date of last follow-up|Last contact|Date of last contact|Last seen
        |Date last seen|Last visit|Last FU date|Last known alive
        || Last clinic|Last review|LFU|Most recent visit|Last OPD|DLC|Last appointment
        |Censor date|Latest encounter|Last heard from""",
    end="""Date of death or last follow-up|Death/last contact date|End date|Last follow-up
        |Date of last contact|Status date|Exit date|End of follow-up
        || Outcome date|Date of last news|Off study date|DOD/LFU|Followed until|Closed on""",
    duration="""Survival ({})|OS ({})|Follow-up ({})|Overall survival ({})|Survival time ({})
        |Time ({})|OS {}|FU {}|Follow-up time, {}|{} of follow-up|Time to death or last contact ({})
        || {} survived|Observed {}|{} on study|Length of follow-up [{}]|Surv {}|{} at risk""",
    units={
        "days": "days || d",
        "weeks": "weeks || wks",
        "months": "months || mo|mths|mos",
        "years": "years || yrs",
    },
    status="""Status|Vital status|Outcome|Patient status|Status at last follow-up|Survival status
        |Current status|Dead/Alive || State|Disposition|Fate|Last known status|Condition|Result""",
    statuses="""Dead~Alive|Deceased~Alive|Died~Alive|Deceased~Living|D~A|dead~alive|DEAD~ALIVE
        |Death~Censored|Expired~Alive|Dead~Alive;Alive;Alive;Lost to follow-up
        |Died~Survived|1:DECEASED~0:LIVING
        || RIP~Alive|RIP~Well|Passed away~In follow-up|DOD;DOD;DOC~NED;NED;AWD|Exitus~Alive
        |Died of disease;Died of other cause~Alive and well;Alive with disease|†~alive
        |Demised~Attending;Attending;Discharged|Non-survivor~Survivor|Deceased~Active;Active;LTFU
        |Succumbed~Surviving|Mortality~Ongoing|Dec'd~Under review""",
    died="""Died|Dead|Death|Deceased|Event|Died?|Mortality|OS event
        || RIP|Expired|Has the patient died?|Death from any cause|Exitus""",
    alive="Alive|Alive?|Still alive || Survived|Living|Alive at last contact",
    yes_no="Yes~No|Y~N|1~0|1~0|yes~no || TRUE~FALSE|y~n|YES~NO",
    fillers="""Alive|alive|N/A|NA|-|n/a|Not applicable|x
        || still alive|--|Living|nil|none|/|—|not dead|A&W|No|0|00/00/0000|ongoing""",
)

OTHER_LANGUAGES = (
    Language(
        identifier="Pat.-Nr.|Fallnummer",
        age="Alter",
        sex="Geschlecht",
        birth="Geburtsdatum",
        start="Diagnosedatum|Erstdiagnose|Therapiebeginn",
        death="Sterbedatum|Todesdatum|verstorben am",
        last_seen="Letzter Kontakt|Letzte Nachsorge|zuletzt gesehen",
        end="Beobachtungsende|Tod oder letzter Kontakt",
        duration="Überlebenszeit ({})|Nachbeobachtung ({})",
        units={"days": "Tage", "weeks": "Wochen", "months": "Monate", "years": "Jahre"},
        status="Status|Vitalstatus",
        statuses="verstorben~lebt|tot~lebend",
        died="verstorben|Tod",
        alive="lebt",
        yes_no="ja~nein|1~0|j~n",
        fillers="lebt|-|entfällt",
    ),
    Language(
        identifier="NHC|Paciente",
        age="Edad",
        sex="Sexo",
        birth="Fecha de nacimiento",
        start="Fecha de diagnóstico|Fecha de inicio",
        death="Fecha de defunción|Fecha de éxitus|Fecha de muerte",
        last_seen="Última visita|Fecha último control",
        end="Fecha fin de seguimiento",
        duration="Supervivencia ({})|Seguimiento ({})",
        units={"days": "días", "weeks": "semanas", "months": "meses", "years": "años"},
        status="Estado|Estado vital",
        statuses="Fallecido~Vivo|Muerto~Vivo|Éxitus~Vivo",
        died="Fallecido|Éxitus",
        alive="Vivo",
        yes_no="Sí~No|1~0",
        fillers="Vivo|-|No aplica",
    ),
    Language(
        identifier="N° dossier|IPP",
        age="Âge",
        sex="Sexe",
        birth="Date de naissance",
        start="Date du diagnostic|Date d'inclusion",
        death="Date de décès",
        last_seen="Dernière consultation|Date des dernières nouvelles",
        end="Date des dernières nouvelles|DDN",
        duration="Survie ({})|Recul ({})",
        units={"days": "jours", "weeks": "semaines", "months": "mois", "years": "années"},
        status="Statut|État",
        statuses="Décédé~Vivant|DCD~Vivant",
        died="Décès",
        alive="Vivant",
        yes_no="Oui~Non|1~0|O~N",
        fillers="vivant|-|sans objet",
    ),
)

# A surgical audit counts from the operation, and then has no other date that could be the start.
SURGERY = """Date of surgery|Surgery date|Operation date|Op date
    || Date of resection|DOS|Date of transplant|Operated on|Procedure date"""
DAYS_TO_DEATH = """days_to_death|Days to death|Time to death (days)|Days until death
    || death_days_to|Died on day"""
DAYS_TO_CONTACT = """days_to_last_follow_up|Days to last contact|Days to last follow-up
    |Time to last visit (days) || last_contact_days_to|Last seen on day"""
BARE_DURATION = "Survival|Follow-up|OS|Survival time|Time || FU|Length of follow-up"
# "name ~ code of the dead ~ code of the living"
LEGENDS = """Status (1=dead, 0=alive)~1~0|Status (0=alive, 1=dead)~1~0|Status (1=alive, 2=dead)~2~1
    |Outcome (1=died, 2=alive)~1~2|Censored~No~Yes
    || Vital status (0=dead, 1=alive)~0~1|Status [A=alive; D=dead]~D~A|Death 1=yes 2=no~1~2"""
UNKNOWN = "?|unknown|Unknown|NK || not recorded|tbc|see notes|ask GP|??"
TITLES = """Lung cancer audit|Department of Surgery: outcomes 2012-2023|Follow-up list
    |Survival data for the annual report || CONFIDENTIAL|Clinic database (do not sort)"""
FOOTNOTES = """Source: clinic database|Checked against the death register|* transferred in
    || NK = not known|Last updated 12 March 2024"""
