import warnings

import pandas as pd
import pytest

from adam import CodedWarning
from adam.schema import as_dataset
from sdtm_maps.blinding import Blinding
from sdtm_maps.leaks import warn_of_leaks


@pytest.mark.parametrize(("allow", "expected"), [([], [("GROUP",)]), (["DM.GROUP"], [])])
def test_an_arm_coded_under_another_name_draws_a_warning(allow, expected):
    dm = pd.DataFrame({"USUBJID": map(str, range(40)), "ARM": list("AB" * 20)})
    dm = dm.assign(GROUP=[1, 2] * 20, SEX=list("FFMM" * 10))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CodedWarning)
        warn_of_leaks({"DM": as_dataset(dm, "DM")}, Blinding(allow=allow))
    assert [each.message.details.variables for each in caught] == expected
