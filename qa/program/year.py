"""A year's quarters side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .outcomes import Standing
from .quarter import Quarter
from .records import Person

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Year:
    """The latest revision of each quarter that has been run."""

    year: int
    quarters: tuple[Quarter, ...]

    @property
    def names(self) -> list[str]:
        return [f"{self.year}-Q{number}" for number in range(1, 5)]

    @property
    def scorers(self) -> Mapping[Person, Mapping[str, Standing]]:
        """Each one's standing by quarter, under their latest name."""
        found: dict[Person, dict[str, Standing]] = {}
        for quarter in reversed(self.quarters):
            for each in quarter.scorers:
                known = next((person for person in found if person.is_same(each.person)), each.person)
                found[known] = {quarter.name: each, **found.get(known, {})}
        return found

    def table(self) -> tuple[list[str], list[list[object]]]:
        tables = [each.table() for each in self.quarters]
        return max((titles for titles, _ in tables), key=len), [row for _, rows in tables for row in rows]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        titles, rows = self.table()
        return pd.DataFrame(rows, columns=titles)

    def to_dict(self) -> dict[str, object]:
        return {"year": self.year, "quarters": [each.to_dict() for each in self.quarters]}
