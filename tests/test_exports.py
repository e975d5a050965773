"""Every format, on samples of our own: whole, saved in other ways, cut and garbled."""

import re

import pytest
from conftest import ROOT
from export_samples import (
    BIDS,
    EVENTS,
    NOXTURNAL_EDF,
    OPENXDF,
    PRIVATE,
    RML,
    SAMPLES,
    STAGES,
    WONAMBI,
    WONAMBI_RATER,
    XDF_SCORER,
    xlsx,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from epochal.qa import compare
from epochal.scoring import InputError, convert, read_scoring

TEXTS = [name for name, sample in SAMPLES.items() if all(isinstance(each, str) for each in sample.files.values())]
RESAVED = {
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "bare carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "empty lines around": lambda text: f"\n{text}\n\n".encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "upper case": lambda text: text.upper().encode(),
}


def content_of(scoring):
    events = tuple((each.onset, each.duration, each.label) for each in scoring.events if each.family)
    return " ".join(scoring.stages), events, scoring.start and scoring.start.clock_at(0)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format(tmp_path, name):
    sample = SAMPLES[name]
    scoring = read_scoring(sample.saved_in(tmp_path), reading=sample.reading)
    assert (scoring.format, *content_of(scoring)) == (sample.format, sample.stages, sample.events, sample.start)
    assert not [note for note in scoring.notes if "cut" in note or any(word in note for word in PRIVATE)]


def test_the_docs_have_a_row_for_each_format():
    rows = re.findall(r"^\|.*\| (?:yes|no|partly)\b.*\|$", (ROOT / "docs/exports.md").read_text("utf-8"), re.MULTILINE)
    assert {sample.format for sample in SAMPLES.values()} <= set(re.findall(r"`([\w+]+)`", "".join(rows)))


@pytest.mark.parametrize("way", RESAVED)
def test_each_text_saved_another_way(tmp_path, way):
    for number, sample in enumerate(SAMPLES[name] for name in TEXTS):
        path = sample.saved_in(folder := tmp_path / str(number))
        for name, text in sample.files.items():
            if not (way == "upper case" and text.startswith("<")):  # XML's own words have a fixed case
                (folder / name).write_bytes(RESAVED[way](text))
        scoring = read_scoring(path, reading=sample.reading)
        assert content_of(scoring) == (sample.stages, sample.events, sample.start), TEXTS[number]


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_converts_whole(tmp_path, name):
    sample = SAMPLES[name]
    convert(sample.saved_in(tmp_path / "in"), tmp_path / "out.csv", reading=sample.reading)
    assert content_of(read_scoring(tmp_path / "out.csv")) == (sample.stages, sample.events, sample.start)


def damaged(folder, sample, change):
    """The sample's reading, and that of its first file changed; None for a refusal, which must name the file."""
    path = sample.saved_in(folder)
    name, content = next(iter(sample.contents().items()))
    (folder / name).write_bytes(change(content))
    try:
        return read_scoring(path, reading=sample.reading)
    except InputError as error:
        message = str(error)
    assert message.startswith(str(folder))
    return None


def few_for(name):
    """Each workbook is opened in a process of its own."""
    is_workbook = next(iter(SAMPLES[name].contents().values())).startswith((b"PK", b"\xd0\xcf"))
    return settings(max_examples=settings().max_examples // (6 if is_workbook else 1))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_cut_file_is_refused_or_warned_of_or_right_so_far(tmp_path, name):
    """A file cut exactly between two rows is a shorter file, and nothing shows it."""
    sample = SAMPLES[name]
    whole = damaged(tmp_path, sample, bytes)

    @few_for(name)
    @given(st.integers(0, len(next(iter(sample.contents().values()))) - 1))
    def cut_at(length):
        scoring = damaged(tmp_path, sample, lambda content: content[:length])
        if scoring and set(scoring.notes) <= set(whole.notes):
            assert scoring.stages == whole.stages[: len(scoring.stages)]
            assert set(scoring.events) <= set(whole.events)

    cut_at()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_garbled_file_reads_or_is_refused_by_name(tmp_path, name):
    sample = SAMPLES[name]
    junk = st.binary(max_size=4) | st.sampled_from([b"\n", b'"', b"-", b"9" * 30, b"e99", b"<", b"\t", b"nan", b":"])
    places = st.integers(0, len(next(iter(sample.contents().values()))))

    @few_for(name)
    @given(st.lists(st.tuples(places, st.integers(0, 6), junk), min_size=1, max_size=4))
    def garble(changes):
        def change(content):
            for at, length, put in changes:
                content = content[:at] + put + content[at + length :]
            return content

        if scoring := damaged(tmp_path, sample, change):
            assert all(0 <= event.duration < 14 * 86_400 for event in scoring.events)

    garble()


@pytest.mark.parametrize(
    ("content", "second"),
    [
        (WONAMBI.replace("</rater>", "</rater>" + WONAMBI_RATER.replace("Ann", "Bo").replace("NREM1", "Wake")), "bo"),
        (
            OPENXDF.replace(
                "</x:Scorer>", "</x:Scorer>" + XDF_SCORER.replace("Lee", "Wu").replace(">1</x:S", ">W</x:S")
            ),
            "Ann Wu",
        ),
        ("Epoch,Ann,Bo\n1,W,W\n2,N1,W\n3,N2,N2\n4,N2,N2\n5,N3,N3\n6,R,R\n", "Bo"),
        ("Scorer,Onset,Duration,Label\nAnn,0,30,W\nBo,0,60,W\nAnn,30,30,N1\n", "2"),
        ('{"Ann": ["W", "N1"], "Bo": ["W", "W"]}', "Bo"),
        (xlsx(Ann=[["Epoch", "Stage"], [1, "W"], [2, "N1"]], Bo=[["Epoch", "Stage"], [1, "W"], [2, "W"]]), "Bo"),
    ],
    ids=["wonambi", "openxdf", "columns", "rows", "json", "sheets"],
)
def test_two_scorers_in_one_file_are_never_mixed(write, content, second):
    path = write("both", content)
    with pytest.raises(InputError, match=r"holds 2 s\w+: 'Ann.*both#Ann"):
        read_scoring(path)
    with pytest.raises(InputError, match=r"has no .*'Cy'"):
        read_scoring(f"{path}#Cy")
    (pair,) = compare(f"{path}#1", f"{path}#{second}").pairs
    assert [(each.onset, each.reference, each.scorer) for each in pair.discrepancies] == [(30, "N1", "W")]


@pytest.mark.parametrize(
    ("files", "stages", "events"),
    [
        ({"a.rml": RML}, "W W N2 N2 N2 N2", ((120, 11, "central_apnea"),)),
        (BIDS, "W W N2 N2 N2 N2", ()),
        ({"a.edf": NOXTURNAL_EDF}, "", ((120, 11, "central_apnea"),)),
    ],
)
def test_a_machines_scoring_is_read_only_when_asked_for(write, files, stages, events):
    path, *_ = (write(name, content) for name, content in files.items())
    person, machine = read_scoring(path), read_scoring(f"{path}#machine")
    assert content_of(person)[:2] == (STAGES, events and EVENTS)
    assert any("#machine" in note for note in person.notes)
    assert content_of(machine)[:2] == (stages, events)
    assert any("automatic" in note for note in machine.notes)
