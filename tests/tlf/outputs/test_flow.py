"""The CONSORT diagram. Counts are worked by hand from the ten-subject trial."""

from dataclasses import replace

import pytest
from matplotlib.axes import Axes

from adam import AdamkitError
from analysis.planned.core.population import AnalysisSet
from tests.tlf.outputs.test_outputs import CONTEXT, read
from tests.tlf.reading import make_word

SETS = {**CONTEXT.analysis_sets, "screened": AnalysisSet(label="Screened", treatment=[])}
FLOW = """
    figure: 1
    set: safety
    total: true
    analyses:
      - subjects: {label: Screened, set: screened}
      - subjects: {label: Excluded, set: screened, having: SAFFL = 'N', terms: SEX}
      - subjects: {label: Enrolled, set: screened, having: SAFFL = 'Y'}
      - subjects: {label: Treated, under: Allocation}
      - subjects: {label: Men, under: Allocation, having: SEX = 'M'}
      - subjects: {label: Left, dataset: ADAE, terms: AEBODSYS}
      - subjects: {label: Older, having: AGE > 35}
    plot: {flow: {aside: [Excluded, Left]}}
"""


def draw(text, folder):
    return make_word(read(text), replace(CONTEXT, analysis_sets=SETS), folder)


def test_each_box_has_its_counts_and_only_the_reasons_that_occur(tmp_path, monkeypatch):
    written, write = [], Axes.text

    def text(axes, x, y, line, **style):
        written.append(line.strip().replace("\N{NO-BREAK SPACE}", " "))
        return write(axes, x, y, line, **style)

    monkeypatch.setattr(Axes, "text", text)
    made = draw(FLOW, tmp_path)
    assert written == [
        *("Screened (n = 10)", "Excluded (n = 1)", "Female (n = 1)", "Enrolled (n = 9)"),
        *("A", "Treated (n = 4)", "Men (n = 1)"),
        *("B", "Treated (n = 4)", "Men (n = 3)"),
        *("Arm C", "Treated (n = 1)", "Men (n = 0)"),
        *("Left (n = 1)", "SKIN (n = 1)"),
        *("Left (n = 2)", "HEART (n = 1)", "SKIN (n = 2)"),
        "Left (n = 0)",
        *("Older (n = 1)", "Older (n = 3)", "Older (n = 1)"),
    ]
    assert len(made.document.body) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[Excluded, Left]", "[Exclude]", "aside names Exclude, which is no box"),
        ("label: Older, ", "", "Analysis 7 cannot be a box"),
        ("aside:", "height: 2, aside:", "does not fit its height"),
    ],
)
def test_a_diagram_that_cannot_be_drawn_is_refused(tmp_path, old, new, message):
    with pytest.raises(AdamkitError, match=message):
        draw(FLOW.replace(old, new), tmp_path)
