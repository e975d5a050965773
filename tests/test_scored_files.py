"""Reading and writing scored files."""

import datetime
from contextlib import suppress
from dataclasses import replace

import edfio
import pyedflib
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_signals import Page, hypnogram

from epochal.scoring import Event, InputError, convert, inspect, read_scoring, write_scoring
from epochal.scoring.formats.files import written_whole
from epochal.scoring.model import Start
from epochal.scoring.model.labels import EVENT_LABELS

CSV = "onset,duration,label\n0,30,W\n30,60,N2\n41.5,12.25,hypopnea\n90,30,R\n"
hundredths = st.integers(0, 3_000_000).map(lambda number: number / 100)
scorings = st.builds(
    lambda stages, events, start: replace(
        hypnogram(stages), events=tuple(sorted(events, key=lambda event: event.onset)), start=start
    ),
    st.lists(st.sampled_from(["W", "N1", "N2", "N3", "R", "N", "?"]), min_size=1, max_size=20),
    st.lists(
        st.builds(Event, hundredths, hundredths, st.sampled_from(EVENT_LABELS), st.sampled_from([None, "=A1", "Tíb"])),
        max_size=8,
    ),
    st.sampled_from(
        [None, Start(datetime.time(22, 5, 1)), Start(datetime.time(1, 2, 3, 250000), datetime.date(2024, 5, 30))]
    ),
)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".edf"])
@given(scoring=scorings)
def test_what_is_written_reads_back(tmp_path_factory, suffix, scoring):
    path = tmp_path_factory.getbasetemp() / f"round{suffix}"
    write_scoring(scoring, path)
    again = read_scoring(path)
    assert (again.epochs, again.events, again.start) == (scoring.epochs, scoring.events, scoring.start)


def test_json_keeps_decisions_whole(tmp_path):
    scoring = Page(3).spindle(3).shift(40, 5).score().scoring
    write_scoring(scoring, tmp_path / "engine.json")
    again = read_scoring(tmp_path / "engine.json")
    assert (again.epochs, again.assessed) == (scoring.epochs, {"arousal"})
    assert [event.decision for event in again.events] == [event.decision for event in scoring.events]


def test_version_1_files_open(write):
    """These texts are what users have stored. They must never be edited to suit the code."""
    csv = (
        "onset,duration,label,channel,rule,certainty,start,format_version\n0,30,N2,,stage.n2.start,clear,T22:00:00,1\n"
    )
    json = """{"schema_version": 1, "start": "T22:00:00", "assessed": [], "events": [], "epochs": [
        {"onset": 0.0, "duration": 30.0, "label": "N2", "decision": {"rule": "stage.n2.start", "held": true,
         "certainty": "clear", "doubts": [], "related": [], "criteria": [{"name": "its time", "held": true,
         "measured": 3.0, "comparison": "<", "threshold": 15, "unit": "s", "borderline": false}]}}]}"""
    for path in (write("old.csv", csv), write("old.json", json)):
        scoring = read_scoring(path)
        assert scoring.rows() == [(0, 30, "N2", None, "stage.n2.start", "clear")]
        assert scoring.start == Start(datetime.time(22))


def test_our_edf_opens_in_other_readers(write, tmp_path):
    convert(write("night.csv", CSV), tmp_path / "night.edf")
    assert (41.5, 12.25, "Hypopnea") in edfio.read_edf(tmp_path / "night.edf").annotations
    with pyedflib.EdfReader(str(tmp_path / "night.edf")) as reader:
        assert list(reader.readAnnotations()[2]).count("Sleep stage N2") == 2


def test_edf_annotations_from_another_writer(tmp_path):
    texts = [
        (0, 60, "Sleep stage 4"),
        (60, 30, "Movement time"),
        (5, 2, "Limb movement@@EMG LAT"),
        (9, 4, "Respiratory Arousal"),
        (7, None, "Jo Doe woke"),
    ]
    edfio.Edf([], annotations=[edfio.EdfAnnotation(*text) for text in texts]).write(tmp_path / "a.edf")
    scoring = read_scoring(tmp_path / "a.edf")
    assert scoring.stages == ("N3", "N3", "?")
    assert scoring.events == (Event(5, 2, "limb_movement", "EMG LAT"), Event(9, 4, "arousal"))
    assert scoring.ignored == {"Jo Doe woke": 1}
    assert "1 row not understood" in scoring.notes[0]
    assert "Doe" not in scoring.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        CSV.encode("utf-8-sig"),
        CSV.encode("utf-16"),
        CSV.encode("utf-16-le"),
        ("Résumé\n\n" + CSV).encode("cp1252"),
        CSV.replace("\n", "\r"),
        CSV.replace("\n", "\r\n,,\r\n"),
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t"),
        CSV.upper().replace(",", " , "),
        "label,duration,onset\nR,30,90\nhypopnoea,12.25,41.5\nWake,30,0\nStage 2,60,30",
    ],
)
def test_a_csv_as_people_save_it(write, content):
    scoring = read_scoring(write("night.txt", content))
    assert (scoring.stages, scoring.events) == (("W", "N2", "N2", "R"), (Event(41.5, 12.25, "hypopnea"),))


def test_stages_are_placed_by_time_not_by_row(write):
    path = write("gaps.csv", "onset,duration,label\n120,30,R\n60,30,N2\n")
    assert [(epoch.onset, epoch.stage) for epoch in read_scoring(path).epochs] == [(60, "N2"), (90, "?"), (120, "R")]
    assert inspect(path).stages == {"N2": 1, "R": 1, "?": 3}


@pytest.mark.parametrize(
    ("content", "coding", "stages"),
    [
        ("W\nn1\nREM\n?", None, "W N1 R ?"),
        ("Stage\nW\nN2\n", None, "W N2"),
        ("0\n2\n4\n", "rk", "W N2 N3"),
        ("0\n2\n4\n", "compact", "W N2 R"),
        ("0\n1\n5\n", "UCDDB", "W R N3"),
        ("0\n-1\n4\n", "compact", "W ? R"),
        ("0.0\n2.0\n5.0\n", "rk", "W N2 R"),
        ("0 0\n2 0\n2 1\n5 0\n", "rk", "W N2 N2 R"),
        ("1\tW\n2\tN2\n4\tR\n", None, "W N2 ? R"),
        ("1,0\n2,2\n3,5\n4,0\n", "rk", "W N2 R W"),
        ("latency  type\n0   No Stage\n30   Stage2\n", None, "? N2"),
        ("[0, 2, 4, -1]", None, "W N2 R ?"),
    ],
)
def test_plain_lists(write, content, coding, stages):
    assert " ".join(read_scoring(write("list.txt", content), coding=coding).stages) == stages


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("Dear colleague,\nsee attached", "no format"),
        ("0\n1\n2\n4\n", "several ways.*--coding rk.*--coding compact"),
        ("0\n17\n", "no known coding"),
        ("W\nN2\nN9\nN2\n", "line 3: 'N9' is not a stage"),
        ("N9\nW\nN2\nN2\n", "line 1: 'N9' is not a stage"),
        ("W\nN2\n\nN2\nR\n", "line 3: a line in the list of stages is empty"),
        (CSV + "abc,3,arousal", "line 6: the onset 'abc' is not a number"),
        (CSV + "#NUM!,3,arousal", "line 6: the onset '#NUM!' is not a number"),
        ("W\n#N/A\nN2\nN2\n", "line 2: '#N/A' is not a stage"),
        ('onset,duration,label,channel\n0,30,W,"C4\n30,30,N2,\n', "do not fit the header"),
        (CSV + "nan,3,arousal", "line 6: the onset 'nan' is not a number"),
        (CSV + "5,-3,arousal", "line 6: .*negative"),
        (CSV + "9999999,3,arousal", "line 6: .*14 days"),
        (CSV + "5,3,5,arousal", "line 6: .*do not fit the header"),
        (CSV + "30,30,N1", "line 6: .*staged both N2 and N1"),
        ("onset,duration,label\n0,20,W\n20,20,W\n", "line 2: .*no whole number of epochs"),
        ('onset,duration,label\n990,30,W\n"1,020",30,W\n', "line 3: .*decimals or thousands"),
        ("onset,duration,label,format_version\n0,30,W,2\n", "Upgrade"),
        ('{"schema_version": 2}', "Upgrade"),
        ('{"pairs": []}', "not a scoring"),
        ("onset,duration,label\n0,30,Schlaf\n", "no row is a stage or an event"),
    ],
)
def test_bad_files_name_the_file_and_the_cause(write, content, message):
    with pytest.raises(InputError, match=f"bad.txt.*{message}"):
        read_scoring(write("bad.txt", content))


@pytest.mark.parametrize("suffix", [".csv", ".json", ".edf"])
@given(place=st.floats(0, 1), junk=st.binary(max_size=4), cut=st.booleans())
def test_a_damaged_file_reads_or_gives_our_error(tmp_path_factory, suffix, place, junk, cut):
    path = tmp_path_factory.getbasetemp() / f"damaged{suffix}"
    path.unlink(missing_ok=True)
    write_scoring(replace(hypnogram("W N2"), events=(Event(5, 4, "arousal"),)), path)
    content = path.read_bytes()
    at = int(place * len(content))
    path.write_bytes(content[:at] + junk + (b"" if cut else content[at + len(junk) :]))
    with suppress(InputError):
        assert read_scoring(path).name == "damaged"


def test_a_folder_is_one_scorer(write, tmp_path):
    write("Kim/stages.txt", "W\nN2\n")
    write("Kim/events.csv", "onset,duration,label\n0,30,W\n40,5,arousal\n")
    write("Kim/copy.csv", "onset,duration,label\n40,5,arousal\n")
    scoring = read_scoring(tmp_path / "Kim")
    assert (scoring.name, scoring.stages, len(scoring.events)) == ("Kim", ("W", "N2"), 1)
    write("Kim/other night.txt", "R\nR\n")
    with pytest.raises(InputError, match="staged both"):
        read_scoring(tmp_path / "Kim")


def test_text_never_becomes_a_formula(tmp_path):
    write_scoring(replace(hypnogram("W"), events=(Event(1, 1, "plm", "=1+1"),)), tmp_path / "a.csv")
    assert ",'=1+1," in (tmp_path / "a.csv").read_text()


def test_a_failed_write_leaves_the_old_file(write):
    path = write("kept.csv", "old")

    def fail_halfway():
        with written_whole(path) as scratch:
            scratch.write_text("half")
            raise OSError("disk full")

    with pytest.raises(InputError, match="disk full"):
        fail_halfway()
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [("kept.csv", "old")]
