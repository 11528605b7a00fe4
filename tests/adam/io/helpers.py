import pandas as pd

from adam import Dataset, Variable
from adam.frames.columns import infer_type, normalise, with_plain_text


def make(*variables, name="T", label="", keys=(), **columns):
    """A dataset from lists. Variables that are not given are inferred."""
    data = pd.DataFrame({n: normalise(pd.Series(values)) for n, values in columns.items()})
    given = {variable.name: variable for variable in variables}
    metadata = {n: given.get(n) or Variable(n, type=infer_type(data[n])) for n in data}
    return Dataset(name, with_plain_text(data), metadata, label, keys)


def values(dataset, name):
    """A column as a list, with None for missing."""
    return [None if pd.isna(value) else value for value in dataset.data[name]]


def moments(*texts):
    return pd.Series(texts, dtype="datetime64[us]")


def sample():
    return make(
        Variable("USUBJID", "Unique Subject Identifier", length=12),
        Variable("AVAL", "Analysis Value", "float", "8.2"),
        label="A Sample",
        keys=("USUBJID", "ASEQ"),
        USUBJID=["001", "NA", "01"],
        ASEQ=[1, 2, 3],
        TERM=[' a, "b"\r\n<c>', None, "±é頭 _x0041_"],
        AVAL=[0.0, None, -0.1 - 0.2],
        ADT=moments("2021-01-05", None, "1959-12-31"),
        ADTM=moments("2021-01-05T14:30:15.25", None, "1960-01-01"),
        ATM=pd.to_timedelta(["14:30:15", None, "00:00:00"]),
    )
