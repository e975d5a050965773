"""Real exports and off-spec recordings, against the readings that come with them."""

import json
from collections import Counter

import pytest

from epochal.qa import compare
from epochal.scoring import InputError, ReadOptions, inspect, read_recording, read_scoring
from epochal.scoring.model import Interval

# What these files do not say themselves.
TOLD = {
    "ucddb/ucddb002_stage.txt": ReadOptions(coding="ucddb", start="00:11:04"),
    "ucddb/ucddb003_stage.txt": ReadOptions(coding="ucddb", start="23:07:50"),
    "ucddb/ucddb002_respevt.txt": ReadOptions(start="00:11:04"),
    "ucddb/ucddb003_respevt.txt": ReadOptions(start="23:07:50"),
    "bids_events/ds005555/sub-1_task-Sleep_acq-psg_events.tsv": ReadOptions(coding="compact"),
    "stage_per_line/two_column_stage_flag.txt": ReadOptions(coding="rk"),
}
FOLDERS = [
    *("edfplus", "resmed_eve", "remlogic_txt", "domino_txt", "alice_stage_csv", "nihon_kohden_html"),
    *("noxturnal_csv", "grass_xls", "ucddb", "wfdb", "bids_events", "stage_per_line"),
]


@pytest.fixture(scope="module")
def expected(data):
    return json.loads((data / "formats/expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("folder", FOLDERS)
def test_real_exports(data, expected, folder):
    assert {name.split("/")[0] for name in expected} == set(FOLDERS)
    for name in (name for name in expected if name.startswith(folder)):
        known, path = expected[name], data / "formats" / name
        found = inspect(path, reading=TOLD.get(name))
        stages = {label.replace("unscored", "?"): count for label, count in known["stages"].items() if count}
        assert (found.epochs, found.stages, found.events) == (known["epochs"], stages, known["events"]), name
        assert found.start == known["time_zero_clock"], name
        assert not [note for note in found.notes if "may be cut" in note or "disagree" in note], name
        if first := known["first_event"]:
            event = read_scoring(path, reading=TOLD.get(name)).events[0]
            assert (event.label, event.onset, event.duration) == pytest.approx(tuple(first.values())), name


@pytest.mark.parametrize("name", [name for name, options in TOLD.items() if options.coding])
def test_real_stage_numbers_are_not_guessed(data, name):
    with pytest.raises(InputError, match=f"several ways.*--coding {TOLD[name].coding}"):
        read_scoring(data / "formats" / name)


def test_a_real_domino_folder(data):
    found = inspect(data / "formats/domino_txt/test1")
    assert (found.epochs, found.events) == (121, {"arousal": 29, "hypopnea": 13})
    assert "Unbekannt" not in " ".join(found.notes)


def test_two_scorers_in_domino(data, tmp_path):
    known = json.loads((data / "scorers/expected.json").read_text())["ssrc_domino"]["pair"]
    folder = data / "scorers/ssrc_domino"
    profiles = sorted(folder.glob("Sleep profile*"))
    with_markers = [tmp_path / "first", tmp_path / "second"]
    for own, profile in zip(with_markers, profiles, strict=True):
        own.mkdir()
        for file in (profile, folder / "Markers_001.txt"):
            (own / file.name).write_bytes(file.read_bytes())
    for scorers in (profiles, with_markers):
        (pair,) = compare(*scorers).pairs
        assert (pair.stages.epochs, len(pair.discrepancies)) == (known["n"], known["mismatches"])
        assert pair.stages.kappa == pytest.approx(known["kappa"])
    assert inspect(with_markers[0]).markers == {"lights_off": 1, "lights_on": 1}
    with pytest.raises(InputError, match=r"staged both.*one scorer's files"):
        read_scoring(folder)


@pytest.mark.parametrize("label", ["LeftLegPhasic", "RightArmPhasic", "ChinPhasic"])
def test_two_raters_own_labels(data, label):
    """The second rater's header says PM for AM."""
    known = json.loads((data / "scorers/expected.json").read_text())["rbdtector_emg"][label]
    folder, reading = data / "scorers/rbdtector_emg", ReadOptions(labels={label: "limb_movement"})
    result = compare(*sorted(folder.iterdir()), reading=reading)
    assert result.pairs[0].events["limb_movement"].f1 == pytest.approx(known["f1"])
    assert any("disagree by 12 hours" in note for note in result.notes)
    if label != "ChinPhasic":
        with pytest.raises(InputError, match="as two scorers would"):
            read_scoring(folder, reading=reading)


def test_off_spec_recordings(data):
    recordings = {path.stem: read_recording(path) for path in (data / "edf_quirks").glob("*.edf")}
    for name, opened in recordings.items():
        first = opened.channels[0]
        assert opened.start.clock_at(0) == "22:00:00"
        assert first.problem if name == "range_is_zero" else first.samples() == pytest.approx(125.26, abs=0.01)
        assert first.unit == "µV"
        needs_no_repair = name.startswith("control") or name in ("discontinuous_no_gap", "free_text_patient")
        assert bool(opened.notes) is not needs_no_repair, name
    assert Counter(each.duration for each in recordings.values()) == {10: len(recordings) - 2, 9: 1, 70: 1}
    assert recordings["discontinuous_60s_gap"].gaps == (Interval(5, 65),)
    assert read_scoring(data / "edf_quirks/discontinuous_60s_gap.edf").events[0].onset == 67
