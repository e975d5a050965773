"""A lab's program: one folder, with its settings, its quarters' files and its ledger."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...scoring import InputError
from ...scoring.errors import require_choice
from ...scoring.formats.files import PathLike, make_folder, write_text
from ...scoring.formats.spelling import squeezed
from ...scoring.phrases import listed
from . import ledger, settings
from .assessing import Assessor
from .layout import has_files, quarter_folders, study_folders, write_epochs
from .ledger import Entry, Ledger
from .quarter import Quarter, find_person, quarter_of
from .quarters import require_quarter, this_quarter
from .records import PARAMETERS, Action
from .status import Choice, Status, status_of
from .verifying import Verification, differences, recomputed
from .year import Year


class Program:
    """Where a method's `quarter` is left out, it is the latest that has files or results."""

    def __init__(self, folder: PathLike = ".") -> None:
        self.folder = Path(folder)
        self._ledger = self.folder / ledger.FILE_NAME

    def create(
        self,
        *,
        facility: str = "",
        director: str = "",
        reference: str = "",
        scorers: Sequence[str] = (),
        quarter: str | None = None,
    ) -> list[Path]:
        """Write the settings to edit, and a quarter's folders. What exists is left alone. Returns what was made."""
        quarter, path = require_quarter(quarter) if quarter else this_quarter(), self.folder / settings.FILE_NAME
        if path.exists() and (facility or director or reference or scorers):
            raise InputError(f"{path} exists, and is never overwritten. Edit it to change the names.")
        studies = settings.studies_a_quarter(self.folder)
        texts = {
            path: settings.settings_text(facility, director, reference, scorers),
            self.folder / "README.txt": Path(__file__).with_name("instructions.txt").read_text(encoding="utf-8"),
        }
        made = [each for each in texts if not each.exists()]
        for each in made:
            write_text(each, texts[each])
        if not (folder := self._folder(quarter)).exists():
            made += [make_folder(folder / f"study{number}") for number in range(1, studies + 1)]
        return made

    def choose(
        self, quarter: str | None = None, *, study: str | None = None, epochs: tuple[int, int] | None = None
    ) -> Choice:
        """Choose each study's epochs, and write them down. An earlier choice stays, unless `epochs` is given."""
        quarter, assessor = self._assessor(quarter)
        folders = [each for each in self._folder(quarter).glob("*") if each.is_dir()]
        named = [each for each in folders if study and squeezed(each.name) in (squeezed(study), f"study{study}")]
        if (study or epochs) and not named:
            known = listed(sorted(each.name for each in folders)) or "none"
            raise InputError(f"{quarter} has the studies {known}. Name one with --only.")
        if epochs:
            if (count := epochs[1] - epochs[0] + 1) < assessor.settings.epochs:
                raise InputError(
                    f"--epochs gives {count} epochs, and the program needs {assessor.settings.epochs}. Widen it."
                )
            write_epochs(named[0], epochs)
        studies = study_folders(self._folder(quarter), assessor.settings)
        chosen = {each.path.name: assessor.choose(each) for each in studies if not named or each.path in named}
        messages = (*(stray for each in studies for stray in each.strays), *assessor.messages)
        return Choice(quarter, chosen or {each.name: epochs for each in named}, messages)

    def status(self, quarter: str | None = None) -> Status:
        """Going by the files as they are now. Nothing is written."""
        quarter, assessor = self._assessor(quarter, dry=True)
        run = assessor.run(quarter, self._folder(quarter))
        with ledger.opened(self._ledger) as book:
            entry, actions = book.entry(quarter), book.actions(quarter)
        run = entry.run if entry and not run.inputs else run  # the files have been put away
        is_changed = bool(entry and differences(entry.run, run, self._folder(quarter)))
        return status_of(run, entry.revision if entry else None, is_changed, actions, assessor.messages)

    def run(self, quarter: str | None = None, *, correction: str | None = None) -> Quarter:
        """Compute a quarter from its files, and record it. A closed one changes only for a `correction`."""
        quarter, assessor = self._assessor(quarter)
        run = assessor.run(quarter, folder := self._folder(quarter))
        if not run.inputs:
            cure = "Put each study's scored files in its folder. `epochal program report` renders a recorded quarter."
            raise InputError(" ".join((f"{folder} holds no one's files. {cure}", *assessor.messages[:3])))
        with ledger.opened(self._ledger, writing=True) as book:
            entry = book.entry(quarter)
            if entry and entry.revision.closed:
                if changes := differences(entry.run, run, folder):
                    reason = _required(correction, quarter, changes[0].explanation)
                    book.add_run(run, assessor.contents, entry.revision.number + 1, reason)
            elif entry is None or entry.run != run:
                number, reason = (entry.revision.number, entry.revision.reason) if entry else (1, "")
                book.add_run(
                    run, assessor.contents, number, " ".join(filter(None, (reason, correction if number > 1 else "")))
                )
            return replace(quarter_of(book, self._entry(book, quarter)), messages=tuple(assessor.messages))

    def add_action(
        self,
        scorer: str,
        text: str,
        *,
        quarter: str | None = None,
        parameter: str | None = None,
        date: datetime.date | None = None,
    ) -> Quarter:
        """Record a corrective action. In a closed quarter, that starts a new revision."""
        if not text.strip():
            raise InputError(
                "A corrective action needs its text. Say what was done, in quotes, after the scorer's name."
            )
        key = require_choice("--parameter", parameter, PARAMETERS) if parameter else ""
        with ledger.opened(self._ledger, writing=self._ledger.exists()) as book:
            entry = self._entry(book, quarter)
            run = entry.run
            name = find_person(scorer, run.settings.scorers, run.quarter).name
            action = Action(name, key, (date or datetime.date.today()).isoformat(), " ".join(text.split()))
            if entry.revision.closed and action not in book.actions(run.quarter):
                book.add_run(run, {}, entry.revision.number + 1, f"A corrective action was added for {name}.")
            book.add_action(run.quarter, action)
            return quarter_of(book, self._entry(book, run.quarter))

    def close(self, quarter: str | None = None) -> Quarter:
        """Make the quarter's last run final. Files that have changed since must be run first."""
        recorded = self.quarter(quarter)
        if not recorded.revision.closed and self.status(recorded.name).state == "changed":
            raise InputError(
                f"{recorded.name}'s files have changed since its last run. Run `epochal program run` first."
            )
        with ledger.opened(self._ledger, writing=True) as book:
            book.close(self._entry(book, recorded.name))
            return quarter_of(book, self._entry(book, recorded.name))

    def quarter(self, quarter: str | None = None, *, revision: int | None = None) -> Quarter:
        """A recorded quarter, from the ledger alone."""
        with ledger.opened(self._ledger) as book:
            return quarter_of(book, self._entry(book, quarter, revision))

    def year(self, year: int) -> Year:
        with ledger.opened(self._ledger) as book:
            names = [each for each in book.quarters() if each.startswith(f"{year}-")]
            if not names:
                raise InputError(f"{self._ledger} holds no quarter of {year}. Run `epochal program run` for one first.")
            return Year(year, tuple(quarter_of(book, self._entry(book, each)) for each in names))

    def verify(self, quarter: str | None = None) -> Verification:
        """Compute a recorded quarter again, from the ledger's scorings and from the files, and say what differs."""
        with ledger.opened(self._ledger) as book:
            entry = self._entry(book, quarter)
            found = list(recomputed(entry.run, book))
        quarter, assessor = self._assessor(entry.run.quarter, dry=True)
        found += differences(entry.run, assessor.run(quarter, self._folder(quarter)), self._folder(quarter))
        return Verification(quarter, entry.revision.number, len(entry.run.inputs), tuple(found))

    def _folder(self, quarter: str) -> Path:
        return quarter_folders(self.folder).get(quarter, self.folder / quarter)

    def _assessor(self, quarter: str | None, dry: bool = False) -> tuple[str, Assessor]:
        own, logo = settings.read_settings(self.folder)
        folders = quarter_folders(self.folder)
        in_use = [name for name, folder in folders.items() if has_files(folder)]
        quarter = require_quarter(quarter) if quarter else max(in_use or folders or [this_quarter()])
        return quarter, Assessor(settings.in_quarter(own, quarter), dry, logo)

    def _entry(self, book: Ledger, quarter: str | None, revision: int | None = None) -> Entry:
        known = book.quarters()
        name = require_quarter(quarter) if quarter else max(known, default="")
        if (entry := book.entry(name, revision if revision is None else min(abs(revision), 10**9))) is None:
            what = f"revision {revision} of {name}" if name in known else f"results for {name}" if name else "results"
            cure = "Leave --revision out for the latest." if name in known else "Run `epochal program run` first."
            raise InputError(f"{self._ledger} holds no {what}. {cure}")
        return entry


def _required(correction: str | None, quarter: str, change: str) -> str:
    if not (correction and correction.strip()):
        cure = 'To record a new revision beside the closed one, say why: --correction "The reason".'
        raise InputError(f"{quarter} is closed, and is never overwritten. {change} {cure}")
    return " ".join(correction.split())
