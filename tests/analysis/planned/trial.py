"""A trial small enough to work by hand: subjects 1-4 are in arm A, 5-8 in B, 9-10 in C."""

import pandas as pd

from adam import Codelist, Dataset, Term, Variable
from adam.frames.columns import infer_type, normalise
from analysis.planned.core.population import AnalysisSet, Arm

ARMS = [Arm(name="A"), Arm(name="B"), Arm(name="C", label="Arm C")]
SETS = {
    "all": AnalysisSet(label="All subjects"),
    "safety": AnalysisSet(label="Safety set", flag="SAFFL"),
}
CODELISTS = {
    "SEX": Codelist("SEX", (Term("M", "Male"), Term("F", "Female"), Term("U", "Unknown"))),
    "AESEV": Codelist("AESEV", (Term("MILD"), Term("SEVERE"))),
}


def dataset(name, data):
    data = pd.DataFrame(data).apply(normalise)
    variables = {
        column: Variable(column, column.title(), infer_type(values), codelist=CODELISTS.get(column))
        for column, values in data.items()
    }
    return Dataset(name, data, variables)


def datasets(**adsl):
    subjects = [f"{number:02}" for number in range(1, 11)]
    events = [
        ("01", "SKIN", "RASH", "MILD"),
        ("01", "SKIN", "RASH", "SEVERE"),
        ("01", "SKIN", "ITCH", "MILD"),
        ("05", "SKIN", "RASH", "MILD"),
        ("06", "SKIN", "RASH", "MILD"),
        ("06", "HEART", None, "MILD"),
    ]
    scores = [
        (subject, f"Week {week}", week, number + week * (1 + number % 3))
        for number, subject in enumerate(subjects)
        for week in (2, 10)
    ]
    tables = {
        "ADSL": {
            "USUBJID": subjects,
            "TRT01P": list("AAAABBBBCC"),
            "SAFFL": list("YYYYYYYYYN"),
            "SEX": ["M", "F", "F", None, "M", "M", "M", "F", "F", "F"],
            "AGE": [10, 20, 30, 40, 30, 40, 50, 60, 70, None],
            **adsl,
        },
        "ADAE": pd.DataFrame(events, columns=["USUBJID", "AEBODSYS", "AEDECOD", "AESEV"]),
        "ADQS": pd.DataFrame(scores, columns=["USUBJID", "AVISIT", "AVISITN", "AVAL"]),
        "ADTTE": {"USUBJID": subjects, "AVAL": range(1, 11), "CNSR": [0, 1, 0, 0] + [1] * 6},
    }
    return {name: dataset(name, table) for name, table in tables.items()}
