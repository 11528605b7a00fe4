"""Random ADaM that has whatever the manual's examples of analyses and outputs name."""

from datetime import datetime

import numpy as np
import pandas as pd

from adam.metadata import StudyInfo
from tests.analysis.planned.trial import dataset
from tests.tlf.reading import make_word
from tlf.outputs.making import Context

SIZE = 90
PILOT_ARMS = ["Placebo", "Xanomeline Low Dose", "Xanomeline High Dose"]


def tables(arms, crossover=False):
    rng = np.random.default_rng(1)

    def pick(*values):
        return lambda data: rng.choice(values, len(data))

    def normal(data):
        return rng.normal(50, 10, len(data))

    def visits(code, weeks, name="Week {}", binary=False):
        data = subjects.merge(pd.DataFrame({"AVISITN": weeks}), how="cross").assign(
            PARAMCD=code,
            AVISIT=lambda d: d["AVISITN"].map(name.format),
            ADT=lambda d: pd.Timestamp("2021-01-04") + pd.to_timedelta(d["AVISITN"], "W"),
            APERIOD=lambda d: d.groupby("USUBJID").cumcount() % 2 + 1,
            TRTP=lambda d: d["TRT01P"].mask(crossover & (d["APERIOD"] == 2), d["TRT02P"]),
            AVAL=lambda d: (d["BASE"] + normal(d)) / 2,
            CHG=lambda d: d["AVAL"] - d["BASE"],
            RESP=lambda d: (d["AVAL"] > 50).astype(float),
            ANL01FL="Y",
        )
        return data.assign(AVAL=data["RESP"]) if binary else data

    adsl = pd.DataFrame({"USUBJID": [f"{number:03}" for number in range(SIZE + 4)]}).assign(
        RANDFL=["Y"] * SIZE + ["N"] * 4,
        SAFFL=lambda d: d["RANDFL"],
        SCRNREAS=[None] * SIZE + ["Not eligible"] * 4,
        TRT01P=np.resize(arms, SIZE + 4),
        TRT02P=np.resize(np.roll(arms, 1), SIZE + 4),
        TRT01A=lambda d: d["TRT01P"],
        TRTA=lambda d: d["TRT01P"],
        SEX=pick("F", "M"),
        RACE=pick("ASIAN", "WHITE"),
        SITEID=pick("01", "02", "03"),
        SITEGR1=lambda d: d["SITEID"],
        TIMING=pick("Early", "Late"),
        AGE=normal,
        BASE=normal,
        PHDDBL=normal,
        COMP24FL=pick("Y", "N"),
        EOSSTT=lambda d: d["COMP24FL"].map({"Y": "COMPLETED", "N": "DISCONTINUED"}),
        DCSREAS=lambda d: d["COMP24FL"].map({"N": "Withdrew"}),
    )
    subjects = adsl[:SIZE]
    events = {"AEBODSYS": "SKIN", "AEDECOD": pick("ITCH", "RASH"), "ASTDY": 8, "AEREL": "NONE"}
    return {
        "ADSL": adsl,
        "ADAE": subjects[:20].assign(**events, ASTDT=pd.Timestamp("2021-01-11")),
        "ADTTE": subjects.assign(
            PARAMCD="RELAPSE", AVAL=pick(*range(1, 169)), CNSR=pick(0, 0, 0, 1)
        ),
        "ADVS": pd.concat([visits("PULSE", [1])[:9], visits("SYSBP", [1])[:9]], ignore_index=True),
        "ADLB": visits("PETH", [48]),
        "ADQS": visits("TOTAL", [4, 8] if crossover else [4, 8, 12]),
        "ADEFF": visits("RESPONSE", [4, 8, 12], binary=True),
        "ADTLFB": pd.concat(
            [visits("PHDD", [3, 4, 8]), visits("NHDD", [103], "Weeks 3-12", binary=True)],
            ignore_index=True,
        ),
    }


def frames():
    """The names that the pages on statistics take as given."""
    made = tables(PILOT_ARMS)
    # Sequences that do not follow the arms, so that a crossover's model can be fitted too.
    data = made["ADQS"].assign(SEQ=made["ADQS"]["SEX"])
    return {"data": data, "adsl": made["ADSL"], "adtte": made["ADTTE"]}


def make_outputs(study, folder):
    """The host's own table is made only if it holds the example."""
    outputs = [o for o in study.outputs if o.id != "t-host" or o.analyses[0].key != "subjects"]
    if not outputs:
        return
    made = tables([arm.name for arm in study.arms], any(each.treatment for each in outputs))
    context = Context(
        StudyInfo(study.study.id, study.study.title, simulated=True),
        study.arms,
        study.analysis_sets,
        study.report,
        {name: dataset(name, table) for name, table in made.items()},
        datetime(2021, 1, 1),
    )
    for output in outputs:
        results = make_word(output, context, folder).results
        assert not results["warning"].str.contains("could not be fitted").any(), output.name
