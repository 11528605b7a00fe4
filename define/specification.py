"""The specification as a workbook. It is read off define.xml, so the two cannot differ."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from io import BytesIO

from adam.expression.clauses import as_literal
from adam.io.workbook import Cell, write_workbook
from define.markup import PREFIXES, Element

Row = list[Cell]
_DEF = f"{{{PREFIXES['def']}}}"
_ITEM = ["Label", "Type", "Length", "Decimals", "Format", "Mandatory", "Codelist", "Origin"]
_ITEM += ["Sources", "Method", "Comment"]
_RELATIONS = {"EQ": "=", "NE": "!=", "LT": "<", "LE": "<=", "GT": ">", "GE": ">="}


def specification(
    document: Element, sources: Mapping[str, Sequence[str]], created: datetime
) -> bytes:
    """`sources` are by the OID of each item."""
    define = _Define(document, sources)
    sheets = {
        "Study": define.study(),
        "Datasets": define.datasets(),
        "Variables": define.variables(),
        "Value level": define.values(),
        "Codelists": define.codelists(),
        "Analyses": define.analyses(),
    }
    # A sheet may be copied or printed alone, so each carries the mark.
    mark = "SIMULATED " if define.version.get("Description") else ""
    file = BytesIO()
    write_workbook({mark + title: list(rows) for title, rows in sheets.items()}, file, created)
    return file.getvalue()


def _text(node: Element | None, within: str = "Description") -> str:
    words = None if node is None else node.findtext(f"{{*}}{within}/{{*}}TranslatedText")
    return words or ""


def _child(node: Element, tag: str, attribute: str) -> str:
    child = node.find(f"{{*}}{tag}")
    return "" if child is None else child.get(attribute, "")


def _whole(text: str | None) -> int | None:
    return int(text) if text else None


class _Define:
    def __init__(self, document: Element, sources: Mapping[str, Sequence[str]]) -> None:
        self.root, self.sources = document, sources
        self.version = next(document.iter("{*}MetaDataVersion"))
        self.by_oid = {each.get("OID", ""): each for each in self.version if each.get("OID")}
        self.groups = self.version.findall("{*}ItemGroupDef")

    def study(self) -> Iterator[Row]:
        yield ["Item", "Value"]
        if mark := self.version.get("Description"):
            yield ["Notice", mark]
        yield ["Study", self.root.findtext(".//{*}StudyName")]
        yield ["Title", self.root.findtext(".//{*}StudyDescription")]
        yield ["Sponsor", self.root.get("Originator")]
        yield ["Created", self.root.get("CreationDateTime")]
        for each in self.version.iterfind("{*}Standards/{*}Standard"):
            parts = (each.get(name) for name in ("Name", "PublishingSet", "Version"))
            yield ["Standard", " ".join(filter(None, parts))]

    def datasets(self) -> Iterator[Row]:
        yield ["Dataset", "Label", "Class", "Structure", "Keys", "Records"]
        for group in self.groups:
            keyed = group.findall("{*}ItemRef[@KeySequence]")
            keyed.sort(key=lambda reference: int(reference.get("KeySequence", "")))
            yield [
                group.get("Name"),
                _text(group),
                _child(group, "Class", "Name"),
                group.get(f"{_DEF}Structure"),
                ", ".join(self._target(each, "ItemOID").get("Name", "") for each in keyed),
                self._said(group, f"{_DEF}CommentOID"),
            ]

    def variables(self) -> Iterator[Row]:
        yield ["Dataset", "Order", "Variable", *_ITEM]
        for dataset, reference, item in self._items():
            order = _whole(reference.get("OrderNumber"))
            yield [dataset, order, item.get("Name"), *self._described(reference)]

    def values(self) -> Iterator[Row]:
        yield ["Dataset", "Variable", "Where", *_ITEM]
        for dataset, _, item in self._items():
            if oid := _child(item, "ValueListRef", "ValueListOID"):
                for each in self.by_oid[oid]:
                    yield [dataset, item.get("Name"), self._where(each), *self._described(each)]

    def codelists(self) -> Iterator[Row]:
        yield ["Codelist", "NCI code", "Type", "Order", "Term", "Decode", "Term's NCI code", "Note"]
        for each in self.version.iterfind("{*}CodeList"):
            about: Row = [each.get("Name"), _child(each, "Alias", "Name"), each.get("DataType")]
            for source in each.iterfind("{*}ExternalCodeList"):
                note = f"Dictionary: {source.get('Dictionary')} {source.get('Version')}"
                yield [*about, None, None, None, None, note]
            for term in each.iterfind("*[@CodedValue]"):
                yield [
                    *about,
                    _whole(term.get("OrderNumber")),
                    term.get("CodedValue"),
                    _text(term, "Decode"),
                    _child(term, "Alias", "Name"),
                    "Added to CDISC's list" if term.get(f"{_DEF}ExtendedValue") else None,
                ]

    def analyses(self) -> Iterator[Row]:
        yield ["Output", "Title", "Analysis", "Name", "Purpose", "Documentation", "Settings"]
        for display in self.version.iter("{*}ResultDisplay"):
            for result in display.iterfind("{*}AnalysisResult"):
                yield [
                    display.get("Name"),
                    _text(display),
                    result.get("OID", "").removeprefix("AR."),
                    _text(result),
                    result.get("AnalysisPurpose"),
                    _text(result.find("{*}Documentation")),
                    result.findtext("{*}ProgrammingCode/{*}Code"),
                ]

    def _items(self) -> Iterator[tuple[str, Element, Element]]:
        for group in self.groups:
            for reference in group.iterfind("{*}ItemRef"):
                yield group.get("Name", ""), reference, self._target(reference, "ItemOID")

    def _target(self, node: Element, attribute: str) -> Element:
        return self.by_oid[node.get(attribute, "")]

    def _said(self, node: Element, attribute: str) -> str:
        return _text(self.by_oid.get(node.get(attribute, "")))

    def _described(self, reference: Element) -> Row:
        item = self._target(reference, "ItemOID")
        codelist = _child(item, "CodeListRef", "CodeListOID")
        return [
            _text(item),
            item.get("DataType"),
            _whole(item.get("Length")),
            _whole(item.get("SignificantDigits")),
            item.get(f"{_DEF}DisplayFormat"),
            reference.get("Mandatory"),
            self.by_oid[codelist].get("Name") if codelist else None,
            _child(item, "Origin", "Type"),
            ", ".join(self.sources[item.get("OID", "")]),
            self._said(reference, "MethodOID"),
            self._said(item, f"{_DEF}CommentOID"),
        ]

    def _where(self, reference: Element) -> str:
        clauses = (self._target(each, "WhereClauseOID") for each in reference)
        return " or ".join(" and ".join(map(self._check, clause)) for clause in clauses)

    def _check(self, check: Element) -> str:
        item, comparator = self._target(check, f"{_DEF}ItemOID"), check.get("Comparator", "")
        spell = as_literal if item.get("DataType") == "text" else str
        values = ", ".join(spell(value.text) if value.text else "missing" for value in check)
        if values == "missing" and comparator in ("EQ", "NE"):
            return f"{item.get('Name')} is {'not ' * (comparator == 'NE')}missing"
        if comparator in _RELATIONS:
            return f"{item.get('Name')} {_RELATIONS[comparator]} {values}"
        return f"{item.get('Name')} {'in' if comparator == 'IN' else 'not in'} ({values})"
