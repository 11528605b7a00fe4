"""`adamkit trace`: a question about a cell or a value, and its answer as data."""

from collections.abc import Iterable, Sequence
from math import isfinite

import numpy as np

from adam.errors import DefinitionError, Problem, suggest
from adam.expression import select
from adamkit.trace.reading import Found, Place, Statistic, Trace, TracedDataset, TracedOutput
from adamkit.trace.store import FORMAT, Stored

_IDENTIFYING = ("USUBJID", "PARAMCD", "AVISIT", "ADT")
_TELLING = ("TESTCD", "TERM", "TRT", "DOSE", "ORRES", "DTC", "STDTC")
"""The source variables that best tell what a record holds."""
_DEEPEST = 6


class Tracer:
    """`limit` is how many records of each set are followed to their sources; 0 for all."""

    def __init__(self, trace: Trace, limit: int) -> None:
        self.trace, self.limit = trace, limit or None

    def to(
        self, name: str | None, cell: Sequence[int] | None, record: int | None, where: str | None
    ) -> Stored:
        head = {"format": FORMAT, **{k: self.trace.contents[k] for k in ("title", "simulated")}}
        outputs, (dataset, _, variable) = self.trace.outputs, (name or "").upper().partition(".")
        output = (name or "").lower().removesuffix(".docx")
        if cell and output not in outputs:
            remedy = suggest(output, outputs)
            raise DefinitionError(Problem("--cell goes with the name of an output.", remedy=remedy))
        if (record or where) and not (dataset in self.trace.datasets and variable):
            raise DefinitionError("--record and --where go with a variable, such as ADSL.AGE.")
        if not name:
            return head | {k: self.trace.contents[k] for k in ("outputs", "datasets")}
        if output in outputs:
            return head | self._of_output(self.trace.output(output), cell)
        if dataset in self.trace.datasets:
            return head | self._of_variable(self.trace.table(dataset), variable, record, where)
        if owners := [each for each in outputs if output.startswith(f"{each}.")]:
            return head | self._of_result(self.trace.output(max(owners, key=len)), output)
        remedy = suggest(name, [*outputs, *self.trace.datasets])
        raise DefinitionError(Problem(f"There is no output or dataset {name}.", remedy=remedy))

    def _of_output(self, output: TracedOutput, cell: Sequence[int] | None) -> Stored:
        cells, answer = list(output.cells()), {"caption": output.content["caption"]}
        if not cell:
            drawn = (n for item in output.content["body"] for n in item.get("statistics", ()))
            figure = [_described(output.statistic(n), "id name value place") for n in drawn]
            return answer | {"cells": [[c.row, c.column, c.text] for c in cells], "drawn": figure}
        place = next((each for each in cells if [each.row, each.column] == list(cell)), None)
        if place is None:
            remedy = "Leave out --cell to see the output with the numbers of its rows and columns."
            raise DefinitionError(Problem("No cell starts at that row and column.", remedy=remedy))
        return answer | self._of_cell(output, place)

    def _of_cell(self, output: TracedOutput, place: Place) -> Stored:
        return {
            "cell": place.text,
            "statistics": [self._statistic(output.statistic(n)) for n in place.statistics],
            "records": [self._records(place.listed)] if place.listed else [],
        }

    def _of_result(self, output: TracedOutput, name: str) -> Stored:
        for number, (identifier, *_) in enumerate(output.content["statistics"]):
            if identifier == name:
                statistic = self._statistic(output.statistic(number))
                return {"caption": output.content["caption"], "statistics": [statistic]}
        raise DefinitionError(f"{output.content['caption']} prints no result {name}.")

    def _statistic(self, statistic: Statistic) -> Stored:
        named = _described(statistic, "id name value place method warning analysis_set")
        return named | {"records": [self._records(part) for part in statistic.parts]}

    def _of_variable(
        self, table: TracedDataset, name: str, record: int | None, where: str | None
    ) -> Stored:
        if name not in table.variables:
            cause = f"{table.name} has no variable {name}." if name else "Name a variable too."
            remedy = suggest(name, table.variables) if name else f"Write {table.name}.USUBJID, say."
            raise DefinitionError(Problem(cause, remedy=remedy))
        variable, size = table.variables[name], table.content["records"]
        rows = np.flatnonzero(select(table.data, where)) if where else np.arange(size)
        rows = rows[rows == record - 1] if record else rows
        if (record or where) and not len(rows):
            raise DefinitionError(f"None of the {size:,} records of {table.name} is the one named.")
        answer = {"variable": f"{table.name}.{name}"}
        answer |= {key: variable[key] for key in ("label", "origin")}
        if not (record or where):
            return answer | table.rule(name, None)
        values = [
            {
                **self._record(table, row, [name]),
                "from": [self._records(f, 1) for f in self.trace.sources(table, row, name)],
            }
            for row in rows[: self.limit].tolist()
        ]
        rule = table.rule(name, rows[0] if len(rows) == 1 else None)
        return answer | {**rule, "count": len(rows), "values": values}

    def _records(self, found: Found, depth: int = 0) -> Stored:
        table = self.trace.table(found.dataset)
        followed = []
        for row in found.rows[: self.limit].tolist():
            follows = found.exact and found.follow and depth < _DEEPEST
            origins = self.trace.origins(table, row, found.variables) if follows else []
            further = [self._records(origin, depth + 1) for origin in origins]
            followed.append({**self._record(table, row, found.variables), "from": further})
        subjects = table.variables.get("USUBJID")
        return {
            **_described(found, "role dataset conditions exact note"),
            "count": len(found.rows),
            "subjects": len(set(subjects["codes"][found.rows])) if subjects else 0,
            "numbers": (found.rows + 1).tolist(),
            "shown": followed,
        }

    def _record(self, table: TracedDataset, row: int, variables: Iterable[str]) -> Stored:
        if table.content["adam"]:
            shown = list(variables) or ["AVAL"]
        else:
            shown = [*(name for name in table.variables if name[2:] in _TELLING), *variables]
        values: Stored = {}
        for name in dict.fromkeys([*_IDENTIFYING, *table.content["keys"], *shown]):
            if name in table.variables:
                value = table.value(name, row)
                values |= {name: value} if value is not None or name in shown else {}
            elif (
                table.content["adam"]
                and name in shown
                and name in (adsl := self.trace.table("ADSL")).variables
            ):
                own = adsl.of_subject(table.value("USUBJID", row))
                values |= {f"ADSL.{name}": adsl.value(name, each) for each in own}
        return {"number": row + 1, "values": values}


def _described(thing: object, names: str) -> Stored:
    values = {name: getattr(thing, name) for name in names.split()}
    return {k: None if isinstance(v, float) and not isfinite(v) else v for k, v in values.items()}
