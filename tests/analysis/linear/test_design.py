from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from adam.errors import DataError, DefinitionError
from analysis.design import build_design, parse_formula
from analysis.design.lsmeans import lsmean_grid
from analysis.errors import FitError
from analysis.linear import ancova


@pytest.mark.parametrize(
    ("text", "terms", "intercept"),
    [
        ("Y ~ 1", [], True),
        ("Y ~ X + A*C(B)", ["X", "A", "B", "A B"], True),
        ("Y ~ A*B*D", ["A", "B", "A B", "D", "A D", "B D", "A B D"], True),  # SAS's A|B|D
        ("Y ~ (A + B):X - 1", ["A X", "B X"], False),
        ("Y ~ 0 + A:B + B:A", ["A B"], False),
        ("Y ~ -1 + C", ["C"], False),
        ("A + B", ["A", "B"], True),
    ],
)
def test_terms(text, terms, intercept):
    formula = parse_formula(text)
    assert ([" ".join(term) for term in formula.terms], formula.intercept) == (terms, intercept)


@pytest.mark.parametrize(
    "text", ["", "Y ~", "Y ~ A +", "Y ~ A B", "Y ~ log(X)", "Y ~ (A", "Y ~ A - B", "Y ~ Y", "Y~A~B"]
)
def test_bad_formula(text):
    with pytest.raises(DefinitionError, match="formula"):
        parse_formula(text)


@given(st.text("YABC()~+*:-01 .'_", max_size=25))
def test_any_text_parses_to_its_own_words_or_is_refused(text):
    try:
        formula = parse_formula(text)
    except DefinitionError:
        return
    assert all(name in text for name in formula.variables)


@given(st.lists(st.lists(st.sampled_from("ABDE"), min_size=1, unique=True), min_size=1))
def test_written_terms_are_read_back(terms):
    formula = parse_formula("Y ~ " + " + ".join(":".join(term) for term in terms))
    assert set(map(frozenset, formula.terms)) == set(map(frozenset, terms))


def test_unknown_names_get_the_nearest(data):
    with pytest.raises(DefinitionError, match=r"(?s)Did you mean BASE.*Did you mean ARM"):
        ancova(data, "Y ~ BASEL + ARMS")
    fit = ancova(data, "Y ~ ARM + WEEK")
    with pytest.raises(DefinitionError, match="no level a"):
        fit.differences("ARM", "a")
    with pytest.raises(DefinitionError, match=r"Write C\(WEEK\)"):
        fit.lsmeans("ARM", by="WEEK")
    with pytest.raises(DefinitionError, match="alpha"):
        fit.lsmeans("ARM", alpha=95)


def test_levels_and_missing_values():
    data = pd.DataFrame(
        {
            "Y": [1, 2, 3, 4, 5, np.nan, 7],
            "T": ["b", "a ", "a", "", None, "c", "b"],  # blanks are missing; c has no response
            "K": pd.Categorical(list("hlhlhll"), ["l", "unused", "h"]),
        }
    )
    design = build_design(data, "Y ~ T + K")
    assert (design.n_used, design.n_excluded) == (4, 3)
    assert design.labels == ("Intercept", "T=a", "K=l")
    assert design.factors["K"].levels == ("l", "h")
    assert build_design(data, "Y ~ T", reference={"T": "a"}).labels == ("Intercept", "T=b")


def test_unusable_values_are_named(data):
    data.loc[0, "BASE"] = np.inf
    with pytest.raises(DataError, match=r"BASE is infinite in \[USUBJID=P00"):
        ancova(data, "Y ~ BASE")
    with pytest.raises(DefinitionError, match="SITE must be numeric"):
        ancova(data, "SITE ~ ARM")
    with pytest.raises(FitError, match="Always missing: Y"):
        ancova(data.assign(Y=np.nan), "Y ~ ARM")
    with pytest.raises(FitError, match="same in every record"):
        ancova(data.assign(Y=0.1), "Y ~ ARM")
    with pytest.raises(FitError, match="no degrees of freedom"):
        ancova(data.head(2), "Y ~ WEEK")


def test_an_absorbed_intercept_leaves_differences_but_no_means(data):
    design = build_design(data, "~ ARM + BASE", absorb_intercept=True)
    assert design.labels == ("ARM=A", "BASE")
    grid = lsmean_grid(design, "ARM", None, None, "equal")
    rows, estimable = design.reduce(grid.differences("A").rows)
    assert rows.tolist() == [[-1, 0]] and estimable.all()
    assert not design.reduce(grid.means().rows)[1].any()


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("Y ~ BASE + TWICE", "TWICE is aliased with BASE"),
        ("Y ~ SITE + REGION", "REGION is aliased with SITE"),
        ("Y ~ ARM + ONE", "ONE does not vary"),
    ],
)
def test_an_aliased_term_stops_the_fit(data, formula, message):
    data = data.assign(TWICE=2 * data["BASE"] + 1, REGION=data["SITE"] < "S02", ONE=1)
    with pytest.raises(FitError, match=message):
        ancova(data, formula)


def test_an_empty_cell_is_never_given_a_number(data):
    fit = ancova(data.query("not (ARM == 'B' and WEEK == 4)"), "Y ~ BASE + ARM*C(WEEK)")
    assert "no record at ARM=B WEEK=4" in fit.warnings[0]
    assert fit.lsmeans("ARM")["estimate"].isna().tolist() == [False, True]
    missing = [False, False, False, True]
    assert fit.differences("ARM", "A", "WEEK")["p"].isna().tolist() == missing
    assert fit.slices("ARM", "WEEK")["p"].isna().tolist() == missing
    assert fit.contrast("WEEK", {1: -1, 2: 1}, "ARM")["p"].notna().all()
    assert fit.type3()["num_df"].tolist() == [1, 1, 3, 2]


def test_partial_confounding_is_told_and_not_estimated(data):
    data["DOSE"] = np.where(data["SITE"] == "S00", "Z", data["ARM"])  # one site has its own arm
    fit = ancova(data, "Y ~ SITE + DOSE")
    assert "DOSE is aliased with SITE in part" in fit.warnings[0]
    assert fit.differences("DOSE", "A")["estimate"].isna().tolist() == [False, True]


def test_a_class_with_one_level_is_harmless(data):
    fit = ancova(data.assign(SEX="F"), "Y ~ SEX*ARM")
    assert fit.warnings == ("SEX has only the level F, so it has no effect.",)
    assert_allclose(fit.lsmeans("ARM")["estimate"], data.groupby("ARM")["Y"].mean())
    assert fit.type3()["num_df"].tolist() == [0, 1, 0]


def test_the_units_of_a_covariate_do_not_matter(data):
    plain = ancova(data, "Y ~ ARM*BASE").differences("ARM")
    for base in (data["BASE"] * 1e6 + 2e9, data["BASE"] * 1e-9):
        table = ancova(data.assign(BASE=base), "Y ~ ARM*BASE").differences("ARM")
        pd.testing.assert_frame_equal(table, plain, rtol=1e-8)


@given(st.lists(st.integers(1, 4), min_size=12, max_size=12), st.sampled_from("012"))
def test_type3_equals_dropping_sum_coded_columns(counts, reference):
    """With no empty cell, that is the classical route to Type III sums of squares."""
    cells = np.repeat(list(product(range(3), range(2), range(2))), np.add(counts, 1), axis=0)
    y = np.random.default_rng(0).normal(size=len(cells))
    coded = [
        np.vstack([np.eye(k - 1), -np.ones(k - 1)])[cells[:, i]] for i, k in enumerate((3, 2, 2))
    ]
    blocks = dict(zip("ABD", coded, strict=True))
    blocks |= {"A*B": coded[0] * coded[1], "A*D": coded[0] * coded[2]}

    def error(without):
        x = np.column_stack([np.ones(len(y)), *(v for k, v in blocks.items() if k != without)])
        return np.linalg.lstsq(x, y)[1][0]

    data = pd.DataFrame(cells.astype(str), columns=list("ABD")).assign(Y=y)
    table = ancova(data, "Y ~ A*B + A*D", reference={"A": reference}).type3()
    assert_allclose(table["ss"], [error(name) - error(None) for name in table["effect"]], atol=1e-9)
