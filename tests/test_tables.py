"""Any table: its columns, its times and its spellings."""

import datetime

import pytest
from export_samples import xlsx
from hypothesis import given
from hypothesis import strategies as st
from test_exports import content_of

from epochal.qa import compare
from epochal.scoring import InputError, ReadOptions, read_scoring

STAGES = "W N2 N2 R"
APNEA = ((45, 12.5, "central_apnea"),)


@pytest.mark.parametrize(
    "content",
    [
        "Epoch,Stage\n1,W\n2,N2\n3,N2\n4,R\n",
        "Stage,Epoch No.,SpO2\nR,4,95\nW,1,97\nN2,2,96\nN2,3,96\n",
        "epoch\tstage\n0\tW\n1\tN2\n2\tN2\n3\tR\n",
        "Night of 30 May\n\nEpoche;Schlafstadium\n1;Wach\n2;Stadium 2\n;\n3;N2\n4;REM\nSumme;\n",
        "Époque;Stade\n1;Éveil\n2;Stade 2\n3;Stade 2\n4;Sommeil paradoxal\n".encode("cp1252"),
        "Start epoch,End epoch,Stage\n1,1,W\n2,3,N2\n4,4,R\n",
        "Start (min),Duration (min),Stage\n0,0.5,W\n0.5,1,N2\n1.5,0.5,R\n",
        "Onset,Duration,Label\nms,ms,-\n0,30000,W\n30000,60000,N2\n90000,30000,R\n",
        "start,end,stage\n0,30,W\n30,90,N2\n90,120,R\n",
        "Time,Stage\n0:00:00,W\n0:00:30,N2\n0:01:00,N2\n0:01:30,R\n",
        "Time,Stage\n0,W\n30,N2\n90,R\n",
        "Time (mm:ss),Stage\n00:00,W\n00:30,N2\n01:00,N2\n01:30,R\n",
        "Epoch,Stage\n1,W\n2,N2\nEpoch,Stage\n3,N2\n4,R\n",
        'Epoch,Stage,Comment\n1,W,\n2,N2,"snoring, then an arousal"\n3,N2,\n4,R,\n',
        "Epoch,Stage,Auto stage\n1,W,W\n2,N2,N1\n3,N2,N1\n4,R,W\n",
        "Epoch | Stage\n1 | W\n2 | N2\n3 | N2\n4 | R\n",
        "Epoch,Stage\n\uff11,W\n\uff12,N2\n\uff13,N2\n\uff14,R\n",
        "sep=;\nEpoch;Stage\n1;W\n2;2\n3;2\n4;R\n",
        '{"epoch": [1, 2, 3, 4], "stage": ["W", "N2", "N2", "R"]}',
        "".join(f'{{"epoch": {n}, "stage": "{stage}"}}\n' for n, stage in enumerate(STAGES.split(), 1)),
        xlsx(
            Notes=[["Scored at home"]],
            Night=[[], [None, "Epoch", "Stage"], *([None, *row] for row in enumerate(STAGES.split(), 1))],
        ),
    ],
    ids=lambda content: repr(content[:30] if isinstance(content, str) else content[:4]),
)
def test_a_table_of_stages(write, content):
    assert content_of(read_scoring(write("night.dat", content))) == (STAGES, (), None)


@pytest.mark.parametrize(
    "content",
    [
        "Event;Start;Length\nCentral Apnea;45;12,5\n",
        "Type,Subtype,Start,Duration\nApnea,Central,45,12.5\n",
        "Beginn\tEnde\tEreignis\n45\t57,5\tZentrale Apnoe\n",
        "Onset,Duration,Event,Stage\n45,12.5 s,central apnoea,N2\n",
        "Elapsed,Duration,Event\n00:00:45,00:00:12.5,CA\n",
        "Onset,Duration,Event,Source\n45,12.5,CA,Manual\n100,20,OA,Automatic\n",
        "Onset,Duration,Event,begsample,endsample\n45,12.5,CA,4500,5750\n",
    ],
)
def test_a_table_of_events(write, content):
    assert content_of(read_scoring(write("night.csv", content))) == ("", APNEA, None)


SPELLINGS = [
    *(
        "%H:%M:%S",
        "%H.%M.%S",
        "%I:%M:%S %p",
        "%H:%M:%S,000",
        "%Hh%Mm%Ss",
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M:%S+02:00",
    ),
    *("%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y %H:%M:%S", "%d %b %Y %H:%M:%S", "%B %d, %Y %H:%M:%S"),
    "%Y/%m/%d %H:%M:%S",
]


@pytest.mark.parametrize("spelling", SPELLINGS)
@given(
    day=st.dates(datetime.date(2002, 1, 1), datetime.date(2030, 1, 1)),
    clock=st.sampled_from(["23:59:00", "23:59:50", "11:59:00", "12:59:00", "00:20:10", "21:07:13"]),
    order=st.permutations(range(5)),
)
def test_clock_times_in_any_spelling_and_order(tmp_path_factory, spelling, day, clock, order):
    start = datetime.datetime.fromisoformat(f"{day}T{clock}")
    rows = [(0, 30, "W"), (30, 30, "N2"), (45, 12.5, "Central apnea"), (60, 30, "N2"), (90, 30, "R")]
    lines = [
        f"{start + datetime.timedelta(seconds=onset):{spelling}};{length};{label}\n" for onset, length, label in rows
    ]
    path = tmp_path_factory.getbasetemp() / "clocked.csv"
    path.write_text("Time;Duration;Event\n" + "".join(lines[index] for index in order))
    scoring = read_scoring(path)
    assert content_of(scoring) == (STAGES, APNEA, clock)
    assert scoring.start.date in (None, day)


@pytest.mark.parametrize("kind", [datetime.datetime, datetime.time, datetime.timedelta])
def test_a_workbooks_own_times_across_midnight(write, kind):
    midnight = datetime.datetime(2024, 5, 30)
    times = [datetime.timedelta(seconds=86_340 + 30 * index) for index in range(4)]
    if kind is not datetime.timedelta:
        times = [midnight + each if kind is datetime.datetime else (midnight + each).time() for each in times]
    path = write("night.xlsx", xlsx(Night=[["Time", "Stage"], *zip(times, STAGES.split(), strict=True)]))
    assert content_of(read_scoring(path)) == (STAGES, (), "23:59:00")


def test_a_date_column_and_a_start_above_the_table(write):
    rows = "30.05.2024,23:59:45,12.5,CA\n31.05.2024,00:00:20,4,Arousal\n"
    scoring = read_scoring(write("a.csv", f"Recording start: 23:59:00\nDate,Time,Duration,Event\n{rows}"))
    assert content_of(scoring) == ("", (*APNEA, (80, 4, "arousal")), "23:59:00")


def test_two_exports_with_different_time_zeros_meet_on_the_clock(write):
    first = write("a.csv", "Time,Stage\n23:59:00,W\n23:59:30,N2\n00:00:00,N2\n00:00:30,R\n")
    second = write("b.csv", "Time,Stage\n23:59:30,N2\n00:00:00,N2\n00:00:30,R\n00:01:00,W\n")
    (pair,) = compare(first, second).pairs
    assert (pair.stages.epochs, pair.discrepancies) == (3, ())


def test_clocked_events_need_a_start_to_meet_seconds(write, epochal):
    clocked = write("a.csv", "Time,Duration,Event\n22:00:45,12.5,CA\n")
    counted = write("b.csv", "onset,duration,label\n45,12.5,central_apnea\n")
    assert "--start" in epochal("compare", clocked, counted).err
    (pair,) = compare(clocked, counted, reading=ReadOptions(start="22:00:00")).pairs
    assert pair.events["respiratory"].f1 == 1


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Quand,Combien,Quoi\n45,12.5,CA\n", ["onset=quand", "duration=Combien", "label=QUOI"]),
        ("CA,12.5,45\n", ["onset=3", "duration=2", "label=1"]),
        ("Start,Mine,Duration,Event\n1,45,12.5,CA\n", ["onset=Mine"]),
    ],
)
def test_columns_that_the_user_names(write, epochal, tmp_path, content, columns):
    options = [part for column in columns for part in ("--column", column)]
    assert epochal("convert", write("a.csv", content), tmp_path / "b.csv", *options).code == 0
    assert content_of(read_scoring(tmp_path / "b.csv")) == ("", APNEA, None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("45,12.5,CA\n100,20,OA\n", "--column onset=1"),
        ("Time,Stage\n22:00,W\n22:00,W\n22:01,N2\n", "only two parts"),
        ("Time,Stage\n12:59:00,W\n12:59:30,W\n01:00:00,N2\n", "lack AM and PM"),
        ("Time,Stage\n0.9,W\n0.900347,W\n0.900694,N2\n", "fractions of a day"),
        ("Onset (samples),Stage\n0,W\n3000,N2\n", "counted in samples"),
        ("Time,Stage\n22:00:00,W\n22:00:20,W\n22:00:40,N2\n", "line 3: .*off the 30 s grid"),
        ("Time,Stage\n22:00:00,W\n22:0x:30,W\n22:01:00,N2\n", "line 3: the time '22:0x:30'"),
        ("Subject,Epoch,Stage\na,1,W\nb,1,W\n", "names 2 studies"),
        ("Epoch,Stage,Epoch,Stage\n1,W,3,N2\n2,W,4,N2\n", "both titled 'Epoch'"),
        ("Epoch,Stage\n1,0\n2,4\n3,2\n", "several ways"),
        ("Start,Duration,Event\n45,12,5,CA\n", "line 2: .*do not fit the header"),
        ("Start,End,Event\n45,12,CA\n", "line 2: .*negative"),
    ],
)
def test_what_is_ambiguous_is_asked_about(write, content, message):
    with pytest.raises(InputError, match=f"unclear.csv.*{message}"):
        read_scoring(write("unclear.csv", content))


@pytest.mark.parametrize("encoding", ["cp1251", "cp1253", "cp932", "cp1250", "utf-16-be"])
def test_a_labs_own_words_in_its_code_page(write, encoding):
    word = {"cp1251": "Апноэ", "cp1253": "Άπνοια", "cp932": "無呼吸"}.get(encoding, "Bezdech śródsenny")
    path = write("a.csv", f"Start;Duration;Event\n45;12,5;{word}\n".encode(encoding))
    assert content_of(read_scoring(path, reading=ReadOptions(labels={word: "central_apnea"})))[1] == APNEA
