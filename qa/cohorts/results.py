"""What scoring or comparing a cohort returns."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from .across import AcrossStudies
from .rows import StudyRow

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Cohort:
    """`rows` has one entry for each study and scorer, and `scorers` each one's agreement across the studies.

    Where studies were only scored, there is no `reference`, and there are no `scorers`.
    """

    reference: str | None
    scorers: tuple[AcrossStudies, ...]
    rows: tuple[StudyRow, ...]
    rule_book: str
    notes: tuple[str, ...] = ()

    @property
    def numbers(self) -> dict[str, int]:
        """Reports show a study by its number, since its name may be a patient's."""
        return {study: number for number, study in enumerate(dict.fromkeys(row.study for row in self.rows), start=1)}

    @property
    def warnings(self) -> tuple[str, ...]:
        numbers = self.numbers
        texts = ((row.study, text) for row in self.rows for text in (*row.warnings, *filter(None, [row.error])))
        return tuple(dict.fromkeys(f"Study {numbers[study]}: {text}" for study, text in texts))

    @property
    def failed(self) -> int:
        """How many studies were left out, in whole or for one scorer."""
        return len({row.study for row in self.rows if row.error})

    def table(self) -> tuple[list[str], list[list[object]]]:
        """The titles, and one row for each study and scorer."""
        figures, numbers = list(dict.fromkeys(name for row in self.rows for name in row.figures)), self.numbers
        rows: list[list[object]] = [
            [
                numbers[row.study],
                row.study,
                row.scorer,
                *map(row.figures.get, figures),
                " ".join(row.warnings),
                " ".join(row.notes),
                row.error,
            ]
            for row in self.rows
        ]
        return ["number", "study", "scorer", *figures, "warnings", "notes", "error"], rows

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        titles, rows = self.table()
        return pd.DataFrame(rows, columns=titles)

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal batch --json`."""
        titles, rows = self.table()
        return {
            "reference": self.reference,
            "scorers": [asdict(each) for each in self.scorers],
            "studies": [dict(zip(titles, row, strict=True)) for row in rows],
            "rule_book": self.rule_book,
            "notes": self.notes,
        }
