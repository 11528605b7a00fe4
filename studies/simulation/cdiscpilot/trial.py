"""Invented SDTM with the variables, visits, arms and test codes of the CDISC pilot."""

import numpy as np

from adam.errors import DefinitionError
from adam.metadata import Dataset
from studies.simulation.cdiscpilot import findings
from studies.simulation.cdiscpilot import subjects as people
from studies.simulation.cdiscpilot.cohort import conduct
from studies.simulation.trial import require_enough

_RECORD = "DOMAIN USUBJID --SEQ"
_VISIT = "VISITNUM VISIT VISITDY"
_RESULT = "--ORRES --ORRESU --STRESC --STRESN --STRESU"
LAYOUTS = {
    "DM": "DOMAIN USUBJID SUBJID RFSTDTC RFENDTC RFXSTDTC RFXENDTC RFICDTC RFPENDTC DTHDTC DTHFL "
    "SITEID AGE AGEU SEX RACE ETHNIC ARMCD ARM ACTARMCD ACTARM COUNTRY --DTC --DY",
    "EX": f"{_RECORD} --TRT --DOSE --DOSU --DOSFRM --DOSFRQ --ROUTE {_VISIT} "
    "--STDTC --ENDTC --STDY --ENDY",
    "DS": f"{_RECORD} --SPID --TERM --DECOD --CAT VISITNUM VISIT --DTC --STDTC --STDY",
    "AE": f"{_RECORD} --SPID --TERM --LLT --LLTCD --DECOD --PTCD --HLT --HLTCD --HLGT --HLGTCD "
    "--BODSYS --BDSYCD --SOC --SOCCD --SEV --SER --ACN --REL --OUT --SCAN --SCONG --SDISAB "
    "--SDTH --SHOSP --SLIFE --SOD --DTC --STDTC --ENDTC --STDY --ENDY",
    "SUPPAE": "RDOMAIN USUBJID IDVAR IDVARVAL QNAM QLABEL QVAL QORIG QEVAL",
    "SV": f"DOMAIN USUBJID {_VISIT} --STDTC --ENDTC",
    "SC": f"{_RECORD} --TESTCD --TEST --CAT {_RESULT} --DTC --DY",
    "MH": f"{_RECORD} --SPID --TERM --LLT --DECOD --HLT --HLGT --CAT --BODSYS --SEV {_VISIT} "
    "--DTC --STDTC --DY",
    "QS": f"{_RECORD} --TESTCD --TEST --CAT --SCAT {_RESULT} --BLFL --DRVFL {_VISIT} --DTC --DY",
    "VS": f"{_RECORD} --TESTCD --TEST --POS {_RESULT} --STAT --LOC --BLFL {_VISIT} --DTC --DY "
    "--TPT --TPTNUM --ELTM --TPTREF",
    "LB": f"{_RECORD} --TESTCD --TEST --CAT --ORRES --ORRESU --ORNRLO --ORNRHI --STRESC --STRESN "
    f"--STRESU --STNRLO --STNRHI --NRIND --BLFL {_VISIT} --DTC --DY",
}


def simulate(seed: int, subjects: int = 90) -> list[Dataset]:
    """The pilot's domains for this many randomized subjects, and a fifth as many who fail."""
    if seed < 0:
        raise DefinitionError(f"The seed is {seed}. Give a whole number from 0 up.")
    require_enough(subjects, 20)
    rng = np.random.default_rng(seed)
    trial, visits = conduct(rng, subjects)
    treated = visits[trial.of(visits, "randomized")]
    screening = treated[treated["VISITNUM"] == 1]
    exposure, adverse = people.exposure(rng, trial, treated), people.adverse_events(rng, trial)
    tables = {
        "DM": people.demographics(rng, trial, visits, exposure),
        "EX": exposure,
        "DS": people.disposition(trial, visits),
        "AE": adverse,
        "SUPPAE": people.emergent_flags(adverse),
        "SV": trial.dated(trial.dated(visits, "--ST"), "--EN"),
        "SC": people.education(rng, trial.dated(screening)),
        "MH": people.history(rng, trial, trial.dated(screening)),
        "QS": findings.questionnaires(rng, trial, trial.dated(treated)),
        "VS": findings.vital_signs(rng, trial.dated(treated)),
        "LB": findings.laboratory(rng, trial.dated(treated)),
    }
    return [trial.domain(name, tables.pop(name), layout) for name, layout in LAYOUTS.items()]
