"""Standard drinks from what was reported: drinks, grams, or a volume and its strength."""

from collections.abc import Mapping
from typing import Annotated

import pandas as pd
from pydantic import Field

from adam.derive.phrases import in_words
from adam.errors import DataError, some
from adam.expression import Expression, evaluate, variables_in
from adam.expression.values import as_kind
from adam.frames.keys import by_value
from adam.settings import Settings

# A US standard drink is 0.6 fl oz of ethanol and 14 g, so 12 fl oz at 5% is exactly one.
_GRAMS_PER_OUNCE = 14 / 0.6
_OUNCES_IN = {
    "OZ": 1.0,
    "FL OZ": 1.0,
    "ML": 1 / 29.5735295625,
    "CL": 10 / 29.5735295625,
    "L": 1000 / 29.5735295625,
}
Percent = Annotated[float, Field(gt=0, le=100)]


class Alcohol(Settings):
    """How amounts become standard drinks, from DRINK, g, or a beverage's oz, mL, cL or L."""

    grams_per_drink: Annotated[float, Field(gt=0)]
    strength: Expression | None = None
    """The percent alcohol by volume of a record's beverage."""
    beverage: str | None = None
    """The variable that names the beverage."""
    strengths: Mapping[str, Percent] = {}
    """The percent alcohol of each beverage, for records that have no `strength`."""

    @property
    def variables(self) -> list[str]:
        return variables_in(self.strength, self.beverage)

    def __str__(self) -> str:
        rule = f"converted by its unit to standard drinks of {self.grams_per_drink:g} g"
        by_beverage = in_words(f"{name} {percent:g}%" for name, percent in self.strengths.items())
        ways = [
            way
            for way in (self.strength, by_beverage and f"by {self.beverage}: {by_beverage}")
            if way
        ]
        if ways:
            rule += " (a volume holds 14 g for each 0.6 fl oz of ethanol; "
            rule += f"strength {', or else '.join(ways)})"
        return rule

    def drinks(self, records: pd.DataFrame, amounts: pd.Series, unit: str) -> pd.Series:
        """Missing where an amount above zero cannot be converted."""
        units = by_value(as_kind(records[unit], "text", "`unit`"), lambda text: text.str.upper())
        known = ["DRINK", "G", *_OUNCES_IN]
        if len(others := units[~units.isin(known) & (amounts > 0)].dropna().unique()):
            raise DataError(
                f"{unit} has {some(sorted(others))}. Recode it to one of {', '.join(known)}."
            )
        drinks = amounts.where((units == "DRINK") | (amounts == 0))
        drinks = drinks.mask(units == "G", amounts / self.grams_per_drink)
        if (poured := units.isin(list(_OUNCES_IN)) & (amounts != 0)).any():
            ounces = amounts[poured] * units[poured].map(_OUNCES_IN).astype(float)
            grams = ounces * self._percent(records[poured]) / 100 * _GRAMS_PER_OUNCE
            drinks[poured] = grams / self.grams_per_drink
        return drinks

    def _percent(self, records: pd.DataFrame) -> pd.Series:
        percent = as_kind(evaluate(records, self.strength or "missing"), "number", "`strength`")
        if self.beverage:
            percent = percent.fillna(records[self.beverage].map(dict(self.strengths)).astype(float))
        return percent.where(percent.between(0, 100))
