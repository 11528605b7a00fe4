"""A yes-or-no question that stands in for followback which a subject no longer gives."""

import pandas as pd

from adam.derive.arguments import Frame
from adam.derive.frames import name_of
from adam.derive.joins import matching_records, qualified_names, row_if_linking
from adam.derive.moments import dates_of
from adam.derive.phrases import where_phrase
from adam.errors import DataError
from adam.expression import Condition, Expression, evaluate, variables_in
from adam.expression.values import as_kind
from adam.frames.columns import show_records
from adam.frames.keys import repeats
from adam.settings import Settings
from adam.warning import warn


class Fallback(Settings):
    """Asks whether there was any such day since the last followback or the last such question."""

    source: Frame
    where: Condition | None = None
    answer: Expression
    """Y if there was such a day, N if there was none."""
    date: Expression
    """When it was asked. It covers the days before."""

    @property
    def sources(self) -> list[str]:
        return qualified_names(self.source, variables_in(self.answer, self.date, self.where))

    def __str__(self) -> str:
        return (
            f"{self.answer} of {name_of(self.source)}{where_phrase(self.where)} covers the days "
            f"from the last followback or answer to the day before {self.date}. If it covers a day "
            "of the window, 'Y' gives 0, and 'N' gives 1 unless NUMER is above 0"
        )

    def records(self, subjects: pd.DataFrame) -> pd.DataFrame:
        reads = [*variables_in(self.answer, self.date), *row_if_linking()]
        return matching_records(subjects, self.source, ["USUBJID"], self.where, reads)[0]

    def spans(self, records: pd.DataFrame, reported: pd.DataFrame) -> pd.DataFrame:
        """USUBJID, `yes`, and the `first` (missing if no limit) and `last` days of each answer."""
        reads = variables_in(self.answer, self.date)
        answers = as_kind(evaluate(records, self.answer), "text", "`answer`")
        asked = dates_of(records, self.date)
        if (bad := answers.notna() & (~answers.isin(["Y", "N"]) | asked.isna())).any():
            raise DataError(
                f"An answer is not Y or N, or has no date: {show_records(records[bad], reads)}. "
                "Correct or recode the source."
            )
        # Questions that `where` names are meant to be taken together.
        questions = [name for name in variables_in(self.where) if name.endswith("TESTCD")]
        spans = records[["USUBJID", *questions]].assign(asked=asked, yes=answers == "Y")
        spans = spans[answers.notna()].drop_duplicates()
        warn(
            "records-repeated",
            "A subject has both Y and N to a fallback question on one day, and Y is taken.",
            "Choose one question with the fallback's `where`, or correct the source.",
            records=records.loc[spans.index[repeats(spans, ["USUBJID", "asked", *questions])]],
            variables=reads,
        )
        spans = spans.groupby(["USUBJID", "asked"], as_index=False)["yes"].any()
        days = reported.loc[reported["USUBJID"].isin(spans["USUBJID"]), ["USUBJID", "ADT"]]
        spans = pd.merge_asof(
            spans.sort_values("asked"),
            days.sort_values("ADT"),
            left_on="asked",
            right_on="ADT",
            by="USUBJID",
            allow_exact_matches=False,
        )
        day = pd.Timedelta(days=1)
        starts = pd.concat([spans["ADT"] + day, spans.groupby("USUBJID")["asked"].shift()], axis=1)
        spans = spans.assign(first=starts.max(axis=1), last=spans["asked"] - day)
        return spans.loc[~(spans["first"] > spans["last"]), ["USUBJID", "yes", "first", "last"]]


def answers_in(windows: pd.DataFrame, spans: pd.DataFrame) -> pd.Series:
    """For each subject's window: 1 if an answer that reaches into it is yes, 0 if all are no."""
    pairs = windows[["USUBJID", "ASTDT", "AENDT"]].reset_index(names="row").merge(spans)
    pairs = pairs[(pairs["last"] >= pairs["ASTDT"]) & ~(pairs["first"] > pairs["AENDT"])]
    return pairs.groupby("row")["yes"].any().astype(float).reindex(windows.index)
