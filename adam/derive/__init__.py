"""The derivations. Each takes a DataFrame and returns a new one.

A name that ends in `_records` adds records; every other step adds variables.
"""

from adam.derive.abstinence.screens import Validity, add_screen_records
from adam.derive.abstinence.weeks import Records, Week, add_use_week_records
from adam.derive.arguments import Frame
from adam.derive.baseline import add_baseline, add_basetype_records, add_change, add_shift
from adam.derive.carried import add_carried_records, add_selected_records
from adam.derive.computed import add_parameter_records, add_responder_records, add_summary_records
from adam.derive.dates import add_date, add_datetime
from adam.derive.declaration import step
from adam.derive.description import describe, describe_links, describe_records
from adam.derive.durations import add_age, add_duration, add_study_day
from adam.derive.emergence import (
    Times,
    Worsening,
    add_on_treatment_flag,
    add_treatment_emergent_flag,
)
from adam.derive.expected import add_expected_records
from adam.derive.exposure import Dose, Parameter, add_exposure_records
from adam.derive.findings import add_criterion, add_parameters, add_range_indicator
from adam.derive.followback.amounts import Alcohol
from adam.derive.followback.days import Coverage, add_daily_records
from adam.derive.followback.fallback import Fallback
from adam.derive.followback.flags import add_heavy_day_flag, add_interval_flag
from adam.derive.followback.summaries import add_window_records
from adam.derive.followback.windows import Window, add_windows
from adam.derive.instruments.declaration import (
    Answers,
    Instrument,
    LookupTable,
    Score,
    WeightTable,
)
from adam.derive.joins import add_aggregate, add_exists_flag, add_lookup
from adam.derive.long_text import add_text_parts
from adam.derive.occurrences import add_occurrence_flags, add_query
from adam.derive.periods import Interval, add_period, add_phase
from adam.derive.positions import add_first_flag, add_last_flag, add_sequence
from adam.derive.runs import add_run_flag
from adam.derive.scores import add_score_records
from adam.derive.time_to_event import Censoring, Event, add_time_to_event_records
from adam.derive.variables import (
    add_analysis_set,
    add_category,
    add_code,
    add_flag,
    add_recode,
    add_variable,
)
from adam.derive.visits import Visit, add_analysis_flag, add_visits

__all__ = [
    "Alcohol",
    "Answers",
    "Censoring",
    "Coverage",
    "Dose",
    "Event",
    "Fallback",
    "Frame",
    "Instrument",
    "Interval",
    "LookupTable",
    "Parameter",
    "Records",
    "Score",
    "Times",
    "Validity",
    "Visit",
    "Week",
    "WeightTable",
    "Window",
    "Worsening",
    "add_age",
    "add_aggregate",
    "add_analysis_flag",
    "add_analysis_set",
    "add_baseline",
    "add_basetype_records",
    "add_carried_records",
    "add_category",
    "add_change",
    "add_code",
    "add_criterion",
    "add_daily_records",
    "add_date",
    "add_datetime",
    "add_duration",
    "add_exists_flag",
    "add_expected_records",
    "add_exposure_records",
    "add_first_flag",
    "add_flag",
    "add_heavy_day_flag",
    "add_interval_flag",
    "add_last_flag",
    "add_lookup",
    "add_occurrence_flags",
    "add_on_treatment_flag",
    "add_parameter_records",
    "add_parameters",
    "add_period",
    "add_phase",
    "add_query",
    "add_range_indicator",
    "add_recode",
    "add_responder_records",
    "add_run_flag",
    "add_score_records",
    "add_screen_records",
    "add_selected_records",
    "add_sequence",
    "add_shift",
    "add_study_day",
    "add_summary_records",
    "add_text_parts",
    "add_time_to_event_records",
    "add_treatment_emergent_flag",
    "add_use_week_records",
    "add_variable",
    "add_visits",
    "add_window_records",
    "add_windows",
    "describe",
    "describe_links",
    "describe_records",
    "step",
]
