"""Analysis Results Metadata: how each inferential result was had from the datasets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from adam.expression.clauses import RangeCheck, conjuncts
from adam.expression.syntax import Node, names_in, parse
from adam.metadata import Variable
from define.displays import AnalysisRun, Display, owner
from define.items import Definitions
from define.markup import Element, element, leaf, translated_text
from define.where import clauses_on

_CODE_CONTEXT = "adamkit study file"
_PARTLY = "The where clauses hold only part of the selection, which the documentation states whole."
Variables = Mapping[str, Mapping[str, Variable]]


def result_displays(
    displays: Sequence[Display], variables: Variables, definitions: Definitions
) -> Element | None:
    """The displays that have a test, a confidence limit or a model."""
    shown = []
    for display in displays:
        runs = [run for run in display.analyses if run.in_define]
        if not runs:
            continue
        oid = f"RD.{display.id}"
        definitions.leaves.append(leaf(f"LF.{oid}", display.name, f"../{display.file}"))
        shown.append(
            element(
                "arm_ResultDisplay",
                translated_text("Description", display.title),
                element("def_DocumentRef", leafID=f"LF.{oid}"),
                *(_result(run, display, variables, definitions) for run in runs),
                OID=oid,
                Name=display.name,
            )
        )
    return element("arm_AnalysisResultDisplays", *shown) if shown else None


def _result(
    run: AnalysisRun, display: Display, variables: Variables, definitions: Definitions
) -> Element:
    main = run.datasets[0]
    checks, whole = _checks(run, variables)
    analysed = run.variable if owner(run.variable, run, variables) else "USUBJID"
    read = {owner(name, run, variables) for name in (analysed, *run.reads, *run.by)}
    used = [name for name in run.datasets if name in {main, "ADSL", *checks, *read}]
    datasets = [
        element(
            "arm_AnalysisDataset",
            definitions.where.reference(name, tuple(checks[name])) if checks[name] else None,
            element("arm_AnalysisVariable", ItemOID=f"IT.{name}.{analysed}")
            if name == owner(analysed, run, variables)
            else None,
            ItemGroupOID=f"IG.{name}",
        )
        for name in used
    ]
    join = f"Records of {main} are joined by USUBJID to {' and '.join(used[1:])}, and those of "
    join += "subjects outside the analysis set are left out."
    key = ".".join(["AR", *used, *["PART"] * (not whole)])
    comment = definitions.comment(key, join * (len(used) > 1), _PARTLY * (not whole))
    return element(
        "arm_AnalysisResult",
        translated_text("Description", run.name),
        element("arm_AnalysisDatasets", *datasets, def_CommentOID=comment),
        element("arm_Documentation", translated_text("Description", run.documentation)),
        element("arm_ProgrammingCode", element("arm_Code", text=run.code), Context=_CODE_CONTEXT)
        if run.code
        else None,
        OID=f"AR.{run.id}",
        ParameterOID=f"IT.{main}.PARAMCD" if "PARAMCD" in variables[main] else None,
        AnalysisReason=display.reason,
        AnalysisPurpose=display.purpose,
    )


def _checks(
    run: AnalysisRun, variables: Variables
) -> tuple[dict[str, dict[RangeCheck, None]], bool]:
    """The checks on each dataset, and whether they say it all: a result may have no `or`."""
    subjects = run.subjects
    parts: list[tuple[str | None, Node]] = []
    if run.selection:
        for part in conjuncts(parse(run.selection)):
            owners = {owner(name, run, variables) for name in names_in(part)}
            parts.append((owners.pop() if len(owners) == 1 else None, part))
    if subjects.condition:
        parts += [("ADSL", part) for part in conjuncts(parse(subjects.condition))]
    checks: dict[str, dict[RangeCheck, None]] = defaultdict(dict)
    whole = True
    for dataset, part in parts:
        clauses = clauses_on(part, variables[dataset]) if dataset else None
        if dataset and clauses and len(clauses) == 1:
            checks[dataset].update(dict.fromkeys(clauses[0]))
        else:
            whole = False
    if subjects.arms and run.treatment and (dataset := owner(run.treatment, run, variables)):
        checks[dataset][RangeCheck(run.treatment, "IN", subjects.arms)] = None
    elif subjects.arms and len(subjects.treatment) == 1:
        checks["ADSL"][RangeCheck(subjects.treatment[0], "IN", subjects.arms)] = None
    elif subjects.arms:
        whole = False
    return checks, whole
