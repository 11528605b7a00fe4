"""The WhereClauseDef elements: one for each distinct clause, however often it is used."""

from collections.abc import Mapping

from adam.expression.clauses import Clause, RangeCheck, as_clauses
from adam.expression.syntax import Node
from adam.metadata import Variable
from define.markup import Element, element


def clauses_on(condition: Node, variables: Mapping[str, Variable]) -> list[Clause] | None:
    """The condition as clauses on these variables, or None if where clauses cannot say it."""
    clauses = as_clauses(condition)
    fits = all(checkable(check, variables) for clause in clauses or () for check in clause)
    return clauses if fits else None


def checkable(check: RangeCheck, variables: Mapping[str, Variable]) -> bool:
    # A study file writes a date as text, and the XPT file holds it as a number.
    variable = variables.get(check.variable)
    return variable is not None and (
        variable.type in ("text", "integer", "float") or check.values == ("",)
    )


class WhereClauses:
    def __init__(self) -> None:
        self._oids: dict[tuple[str, Clause], str] = {}
        self.elements: list[Element] = []

    def reference(self, dataset: str, clause: Clause) -> Element:
        if (dataset, clause) not in self._oids:
            oid = self._oids[dataset, clause] = f"WC.{dataset}.{len(self._oids) + 1}"
            checks = (
                element(
                    "RangeCheck",
                    *(element("CheckValue", text=value) for value in check.values),
                    Comparator=check.comparator,
                    SoftHard="Soft",
                    def_ItemOID=f"IT.{dataset}.{check.variable}",
                )
                for check in clause
            )
            self.elements.append(element("def_WhereClauseDef", *checks, OID=oid))
        return element("def_WhereClauseRef", WhereClauseOID=self._oids[dataset, clause])
