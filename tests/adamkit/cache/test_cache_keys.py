"""What lies outside study.yaml and the named source files is part of the keys too."""

from tests.adamkit.cache.test_cache import rebuilt

SUPPDM = """\
STUDYID,RDOMAIN,USUBJID,IDVAR,IDVARVAL,QNAM,QLABEL,QVAL
TINY,DM,T-001,,,SMOKER,Smoker,Y
"""


def test_a_study_that_extends_another_follows_its_base_and_its_own_name(tiny):
    folder = tiny.root / "interim"
    for each in (folder, tiny.root / "main"):
        each.mkdir()
    (tiny.root / "study.yaml").rename(tiny.root / "main/study.yaml")
    tiny.write("interim/study.yaml", "extends: ../main")
    tiny.build = lambda: tiny.adamkit(
        "build", folder, "--data", tiny.root / "data", "--out", tiny.out
    )
    tiny.build()
    assert "Nothing has changed" in tiny.build()
    tiny.edit("ADY <= 1", "ADY <= 8", "main/study.yaml")
    assert rebuilt(tiny) == (1, 1)
    folder = folder.rename(tiny.root / "final")
    assert rebuilt(tiny) == (2, 1)
    assert (tiny.out / "programs/final/study.yaml").is_file()


def test_an_edit_of_a_supplemental_file(tiny):
    tiny.write("data/suppdm.csv", SUPPDM)
    tiny.edit("  DM:\n", "  DM: {supplemental: true}\n")
    tiny.edit("    source: DM\n", "    source: DM\n    keep: [SMOKER]\n")
    tiny.build()
    tiny.edit("Smoker,Y", "Smoker,N", "data/suppdm.csv")
    assert rebuilt(tiny) == (0, 0)


def test_another_mask_key(tiny):
    key = tiny.root / "key.txt"
    options = "--blind", "masked", "--mask-key", key
    key.write_text("Placebo\nActive\n")
    tiny.build(*options)
    key.write_text("Active\nPlacebo\n")
    assert rebuilt(tiny, *options) == (0, 0)
