"""The elements that describe one dataset: its ItemGroupDef, ItemDefs, methods and comments."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adam.frames.packing import distinct_values
from adam.metadata import Dataset, DatasetClass, Variable
from define.codelists import Codelists
from define.markup import Element, element, leaf, translated_text, yes
from define.requirements import sas_name
from define.values import ValueItem
from define.where import WhereClauses

ADAMIG = "STD.ADaMIG"
OCCDS = "STD.OCCDS"
CLASSES: dict[DatasetClass | None, tuple[str, str, str]] = {  # class, subclass, standard
    "ADSL": ("SUBJECT LEVEL ANALYSIS DATASET", "", ADAMIG),
    "BDS": ("BASIC DATA STRUCTURE", "", ADAMIG),
    "TTE": ("BASIC DATA STRUCTURE", "TIME-TO-EVENT", ADAMIG),
    "OCCDS": ("OCCURRENCE DATA STRUCTURE", "", OCCDS),
    "AE": ("OCCURRENCE DATA STRUCTURE", "ADVERSE EVENT", OCCDS),
    "OTHER": ("ADAM OTHER", "", ADAMIG),
    None: ("ADAM OTHER", "", ADAMIG),
}
Size = tuple[str, int, int | None]
_NUMBER_BYTES = 8
_DIGITS_OF_A_DOUBLE = 15


@dataclass
class Definitions:
    """The elements of each kind, gathered dataset by dataset."""

    codelists: Codelists
    values: Mapping[str, Mapping[str, list[ValueItem]]]
    """By dataset and variable."""
    where: WhereClauses = field(default_factory=WhereClauses)
    value_lists: list[Element] = field(default_factory=list)
    leaves: list[Element] = field(default_factory=list)
    groups: list[Element] = field(default_factory=list)
    items: list[Element] = field(default_factory=list)
    methods: list[Element] = field(default_factory=list)
    comments: dict[str, Element] = field(default_factory=dict)
    sources: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By the OID of each item. Define-XML holds them only as words."""

    def add_dataset(self, dataset: Dataset) -> None:
        name, empty = dataset.name, dataset.data.empty
        class_name, subclass, standard = CLASSES[dataset.kind]
        file = dataset.given_file or f"{name.lower()}.xpt"
        comment = self.comment(name, dataset.comment, "It has no records." if empty else "")
        references = [
            self._add_variable(dataset, variable, order)
            for order, variable in enumerate(dataset.variables.values(), 1)
        ]
        group = element(
            "ItemGroupDef",
            translated_text("Description", dataset.label),
            *references,
            element(
                "def_Class",
                element("def_SubClass", Name=subclass) if subclass else None,
                Name=class_name,
            ),
            leaf(f"LF.{name}", file, file),
            OID=f"IG.{name}",
            Name=name,
            SASDatasetName=sas_name(name),
            Repeating="Yes" if _repeats_subjects(dataset) else "No",
            IsReferenceData="No",
            Purpose="Analysis",
            def_Structure=dataset.structure,
            def_ArchiveLocationID=f"LF.{name}",
            def_StandardOID=standard,
            def_HasNoData=yes(empty),
            def_CommentOID=comment,
        )
        self.groups.append(group)

    def _add_variable(self, dataset: Dataset, variable: Variable, order: int) -> Element:
        """Define the variable, and return the dataset's reference to it."""
        name, values = variable.name, distinct_values(dataset.data[variable.name])
        place = f"{dataset.name}.{name}"
        derived, empty = variable.origin == "Derived", not len(values) and not dataset.data.empty
        # Only a derived variable has a MethodDef; how another got its value is a comment.
        notes = ["" if derived else variable.method, variable.comment]
        comment = self.comment(place, *notes, "No record has a value." * empty)
        size = _size(variable, values)
        item = self._item(place, variable, size, comment)
        method = self._method(place, variable.method) if derived else None
        if parts := self.values[dataset.name].get(name):
            item.append(element("def_ValueListRef", ValueListOID=f"VL.{place}"))
            references = [self._add_value(p, size, n) for n, p in enumerate(parts, 1)]
            self.value_lists.append(element("def_ValueListDef", *references, OID=f"VL.{place}"))
        return element(
            "ItemRef",
            ItemOID=f"IT.{place}",
            OrderNumber=order,
            Mandatory="Yes" if variable.mandatory else "No",
            KeySequence=dataset.keys.index(name) + 1 if name in dataset.keys else None,
            MethodOID=method,
            def_HasNoData=yes(empty),
        )

    def _add_value(self, part: ValueItem, whole: Size, order: int) -> Element:
        variable = part.variable
        data_type, length, decimals = _size(variable, part.values)
        if decimals == 0 and not variable.codelist and len(part.values):
            data_type, decimals = "integer", None
        if decimals and length > whole[1]:  # small values leave room for more decimals
            decimals -= length - whole[1]
        self._item(part.place, variable, (data_type, min(length, whole[1]), decimals), None)
        dataset = part.place.partition(".")[0]
        return element(
            "ItemRef",
            *(self.where.reference(dataset, clause) for clause in part.clauses),
            ItemOID=f"IT.{part.place}",
            OrderNumber=order,
            Mandatory="Yes" if variable.mandatory else "No",
            MethodOID=self._method(part.place, variable.method),
        )

    def _item(self, place: str, variable: Variable, size: Size, comment: str | None) -> Element:
        dataset, _, name = place.partition(".")
        item = element(
            "ItemDef",
            translated_text("Description", variable.label),
            self.codelists.reference(dataset, name),
            _origin(variable),
            OID=f"IT.{place}",
            Name=variable.name,
            SASFieldName=sas_name(variable.name),
            DataType=size[0],
            Length=size[1],
            SignificantDigits=size[2],
            def_DisplayFormat=variable.display_format,
            def_CommentOID=comment,
        )
        self.items.append(item)
        self.sources[f"IT.{place}"] = variable.sources
        return item

    def _method(self, place: str, text: str) -> str:
        description, oid = translated_text("Description", text), f"MT.{place}"
        name = f"Derivation of {place}"
        self.methods.append(
            element("MethodDef", description, OID=oid, Name=name, Type="Computation")
        )
        return oid

    def comment(self, place: str, *lines: str) -> str | None:
        """The OID of the place's comment, if there is something to say."""
        if not (text := "\n".join(line for line in lines if line.strip())):
            return None
        if (oid := f"COM.{place}") not in self.comments:
            self.comments[oid] = element(
                "def_CommentDef", translated_text("Description", text), OID=oid
            )
        return oid


def _repeats_subjects(dataset: Dataset) -> bool:
    if not dataset.keys:  # a given dataset need not state any
        return not dataset.data["USUBJID"].is_unique
    return bool(set(dataset.keys) - {"STUDYID", "USUBJID"})


def _origin(variable: Variable) -> Element | None:
    if variable.origin is None:
        return None
    sources = ", ".join(variable.sources)
    if variable.origin == "Predecessor":
        return element("def_Origin", translated_text("Description", sources), Type="Predecessor")
    description = translated_text("Description", f"Uses {sources}.") if sources else None
    return element("def_Origin", description, Type=variable.origin, Source="Sponsor")


def _size(variable: Variable, values: Any) -> Size:
    """DataType, Length and SignificantDigits, which Define-XML counts after the decimal point."""
    if variable.type == "text":
        if variable.length:
            return "text", variable.length, None
        return (
            "text",
            max((len(value.encode("utf-8")) for value in values.tolist()), default=1),
            None,
        )
    if variable.type in ("integer", "float"):
        numbers = values
    else:  # SAS holds dates and times as numbers, which are whole unless seconds have fractions
        numbers = values.astype("int64") % 1_000_000 / 1_000_000
    whole = len(f"{np.abs(numbers).max(initial=0):.0f}")
    decimals = _decimals(numbers, most=max(_DIGITS_OF_A_DOUBLE - whole, 0))
    length = max(_NUMBER_BYTES, whole + decimals)
    if variable.type == "float" or decimals:
        return "float", length, decimals
    return "integer", length, None


def _decimals(numbers: NDArray[np.float64], most: int) -> int:
    """The fewest decimals that show every number, the noise of subtraction apart."""
    noise = np.abs(numbers).max(initial=0) * 1e-13
    fits = (n for n in range(most) if (np.abs(np.round(numbers, n) - numbers) <= noise).all())
    return next(fits, most)
