import re

import pytest

from tests.manual.reader import FENCE, PAGES

WITH_EXAMPLES = [name for name, page in PAGES.items() if FENCE.search(page)]


@pytest.mark.parametrize("name", [name for name in WITH_EXAMPLES if name != "docs/tutorial.md"])
def test_the_examples_work(reader, name):
    reader.follow(PAGES[name])


SLIPS = [
    ("```\nplain\n```", "Nothing checks a block"),
    ("1. Run it.\n\n   ~~~r\n   1 + 1\n   ~~~", "Nothing checks a block"),
    ("```json\n{}\n```", "Nothing checks a block"),
    ("`unused/dm.csv`\n\n```csv\nA\n```\n```sh\nadamkit trace out\n```", "Nothing reads unused"),
    ("`out/spare.csv`\n\n```csv\nA\n```\n```sh\nadamkit trace out\n```", "Nothing reads out"),
    ("```python\nfrom analysis import mixed\n```", "cannot import"),
    ("```python\nprint(1 + 1)\n```\n```text\n3\n```", "It printed"),
    ("```sh\nadamkit trace out\n```\n```text\n...Table 99...\n```", "It printed"),
    ("```sh\nadamkit demo\n```\n```text\nDone.\n```", "Nothing ran"),
    ("```sh\nadamkit build comb --output out\n```", "No such option"),
    ("```sh\nadamkit build comp --out other\n```", "neither a study folder"),
    ("```sh\nadamkit build cdiscpilot --out out --outputs t-99\n```", "No output matches"),
    ("```sh\nadamkit trace out t-99\n```", "t-99"),
    ("```sh\nadamkit trace out  # exits with 1\n```", "t-14-1"),
    ("```sh\nmake everything\n```", "everything"),
    ("```sh\nls out\n```", "Nothing checks this command"),
    ("```text formulas\nAGE >> 3\n```", "validation error"),
    ('```json out/manifest.json\n{"format": 1}\n```', "manifest.json has"),
    ("```yaml\nsources: {DM: {date: excel}}\n```", "Unknown key date"),
    ("```yaml steps\n- add_date: {name: ADT, from: VSDTC}\n```", "Unknown key from"),
    ("```yaml step\n- add_study_day:\n```", r"has no \$step"),
    ("```yaml plan\nignore: [sequence]\n```", "sequence"),
    ("```yaml analyses\n- counts: {of: SEX, shown: {}}\n```", "Unknown key shown"),
    ("```yaml analyses\n- summary: {of: AVAL, by: AVISIT, show: {n: '{size}'}}\n```", "size"),
]


@pytest.mark.parametrize(("page", "message"), SLIPS)
def test_a_wrong_or_unchecked_example_fails(reader, page, message):
    with pytest.raises(Exception) as caught:
        reader.follow(page)
    shown = getattr(caught.value, "format_message", caught.value.__str__)()
    assert re.search(message, shown), shown
