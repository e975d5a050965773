"""One made-up night, as each program would export it.

It starts at 23:58:30 and crosses midnight. Its six epochs are W N1 N2 N2 N3 R, with an obstructive apnea from 65.5 s
for 14.5 s, an arousal from 100 s for 5 s, and a hypopnea from 155 s for 20 s. The patient is Zelda Quill.
"""

import datetime
import io
import struct
from dataclasses import dataclass, field

import edfio
import openpyxl
import xlwt

from epochal.scoring import ReadOptions

STAGES = "W N1 N2 N2 N3 R"
EVENTS = ((65.5, 14.5, "obstructive_apnea"), (100, 5, "arousal"), (155, 20, "hypopnea"))
START = "23:58:30"
CLOCKS = ("23:58:30", "23:59:00", "23:59:30", "00:00:00", "00:00:30", "00:01:00")
PRIVATE = ("Zelda", "Quill", "MRN7731")


@dataclass(frozen=True)
class Sample:
    """The first of `files` is read, and the others lie beside it. A `folder` is read whole."""

    format: str
    files: dict[str, str | bytes]
    stages: str = STAGES
    events: tuple = EVENTS
    start: str | None = START
    reading: ReadOptions = field(default_factory=ReadOptions)
    folder: bool = False

    def contents(self):
        return {name: each.encode() if isinstance(each, str) else each for name, each in self.files.items()}

    def saved_in(self, folder):
        folder.mkdir(exist_ok=True)
        for name, content in self.contents().items():
            (folder / name).write_bytes(content)
        return folder if self.folder else folder / next(iter(self.files))


def each(template, *columns):
    """The template once for each row, filled from columns that are lists, or words apart."""
    rows = zip(*(column.split() if isinstance(column, str) else column for column in columns), strict=True)
    return "".join(template.format(*row) for row in rows)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Scoring")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def edf(*annotations):
    marks = [edfio.EdfAnnotation(*annotation) for annotation in annotations]
    patient = edfio.Patient(name="Zelda_Quill")
    return edfio.Edf([], patient=patient, starttime=datetime.time(23, 58, 30), annotations=marks).to_bytes()


def resmed(*events):
    """EDF+D with records of no length, each with one event and a checksum."""
    fields = [("0", 8), ("X X X X", 80), ("Startdate 30-MAY-2024 X X X SRN=MRN7731", 80), ("30.05.24", 8)]
    fields += [("23.58.30", 8), (768, 8), ("EDF+D", 44), (len(events), 8), ("0.00", 8), (2, 4)]
    signals = [
        ("EDF Annotations", "Crc16", 16),
        ("", "", 80),
        ("", "", 8),
        *[(-32768, -32768, 8), (32767, 32767, 8)] * 2,
    ]
    signals += [("", "", 80), (31, 1, 8), ("", "", 32)]
    fields += [(value, width) for *values, width in signals for value in values]
    records = (
        f"+0\x14\x14\0+{onset}\x15{length}\x14{text}\x14".ljust(62, "\0") + "W\x14" for onset, length, text in events
    )
    return ("".join(str(value).ljust(width) for value, width in fields) + "".join(records)).encode()


def wfdb(*notes):
    """Comments at sample numbers, each reached by a long step."""
    content, at = b"", 0
    for sample, text in notes:
        high, low = divmod(sample - at, 65536)
        content += struct.pack("<5H", 59 << 10, high, low, 22 << 10, 63 << 10 | len(text))
        content, at = content + text.encode() + b"\0" * (len(text) % 2), sample
    return content + b"\0\0"


def moment(seconds):
    return datetime.datetime(2024, 5, 30, 23, 58, 30) + datetime.timedelta(seconds=seconds)


ONSETS = range(0, 180, 30)
NUMBERS = range(1, 7)
EVENT_ONSETS, EVENT_LENGTHS, _ = zip(*EVENTS, strict=True)
EVENT_ENDS = (80, 105, 175)
STAMPS = [moment(onset).isoformat() for onset in (*ONSETS, *EVENT_ONSETS)]
END_STAMPS = [moment(end).isoformat() for end in (*range(30, 210, 30), *EVENT_ENDS)]
LENGTHS = (*[30] * 6, *EVENT_LENGTHS)
WORDS = [*(f"Sleep stage {stage}" for stage in STAGES.split()), "Obstructive Apnea", "EEG arousal", "Hypopnea"]
ROWS = list(zip((*ONSETS, *EVENT_ONSETS), LENGTHS, WORDS, strict=True))
WHOLE_SECONDS = ((65, 14.5, "obstructive_apnea"), *EVENTS[1:])

PROFUSION = f"""<?xml version="1.0" encoding="utf-8"?>
<CMPStudyConfig><EpochLength>30</EpochLength>
<ScoredEventSettings><ScoredEventSetting><Colour>255</Colour><Name>Central Apnea</Name></ScoredEventSetting>
</ScoredEventSettings>
<ScoredEvents>
<ScoredEvent><Name>Obstructive Apnea</Name><Start>65.5</Start><Duration>14.5</Duration></ScoredEvent>
<ScoredEvent><LowestSpO2>0</LowestSpO2><Name>SpO2 artifact</Name><Start>3</Start><Duration>9</Duration></ScoredEvent>
<ScoredEvent><Name>Arousal (ARO RES)</Name><Start>100</Start><Duration>5</Duration><Input>C3</Input></ScoredEvent>
<ScoredEvent><Name>Hypopnea</Name><Start>155</Start><Duration>20</Duration><Input>Nasal</Input></ScoredEvent>
</ScoredEvents>
<SleepStages>{each("<SleepStage>{}</SleepStage>", "0 1 2 2 4 5")}</SleepStages></CMPStudyConfig>
"""

_NSRR_EVENT = (
    "<ScoredEvent><EventType>{}</EventType><EventConcept>{}</EventConcept>"
    "<Start>{}</Start><Duration>{}</Duration></ScoredEvent>\n"
)
_NSRR_ROWS = [
    ("Respiratory|Respiratory", "Obstructive apnea|Obstructive Apnea", 65.5, 14.5),
    ("Arousals|Arousals", "Arousal resulting from respiratory effort|Arousal (RESP ARO)", 100, 5),
    ("Respiratory|Respiratory", "Hypopnea|Hypopnea", 155, 20),
    ("Stages|Stages", "Wake|0", 0, 30),
    ("Stages|Stages", "Stage 1 sleep|1", 30, 30),
    ("Stages|Stages", "Stage 2 sleep|2", 60, 60),
    ("Stages|Stages", "Stage 4 sleep|4", 120, 30),
    ("Stages|Stages", "REM sleep|5", 150, 30),
]
NSRR = f"""<PSGAnnotation><EpochLength>30</EpochLength><ScoredEvents>
<ScoredEvent><EventType/><EventConcept>Recording Start Time</EventConcept><Start>0</Start><Duration>180</Duration>
<ClockTime>00.00.00 23.58.30</ClockTime></ScoredEvent>
{"".join(_NSRR_EVENT.format(*row) for row in _NSRR_ROWS)}</ScoredEvents></PSGAnnotation>
"""

_NSRR_OLDER_EVENTS = each(
    "<ScoredEvent><EventConcept>SDO:{}</EventConcept><Duration>{}</Duration><Start>{}</Start></ScoredEvent>\n",
    "WakeState NonRapidEyeMovementSleep-N1 NonRapidEyeMovementSleep-N2 NonRapidEyeMovementSleep-N2"
    " NonRapidEyeMovementSleep-N3 RapidEyeMovementSleep ObstructiveApneaFinding SleepArousalFinding HypopneaFinding",
    LENGTHS,
    (*ONSETS, *EVENT_ONSETS),
)
NSRR_OLDER = f"<PSGAnnotation><ScoredEvents>\n{_NSRR_OLDER_EVENTS}</ScoredEvents></PSGAnnotation>\n"

RML = f"""<?xml version="1.0"?>
<PatientStudy xmlns="http://www.respironics.com/PatientStudy.xsd">
<Patient><FirstName>Zelda</FirstName><LastName>Quill</LastName></Patient>
<Acquisition><Sessions><Session><RecordingStart>2024-05-30T23:58:30</RecordingStart><Duration>180</Duration>
<LightsOff/></Session></Sessions></Acquisition>
<ScoringData><Events>
<Event Family="Respiratory" Type="ObstructiveApnea" Start="65.5" Duration="14.5"/>
<Event Family="Neuro" Type="Arousal" Start="100" Duration="5"/>
<Event Family="Respiratory" Type="CentralApnea" Start="120" Duration="11" Machine="true"/>
<Event Family="Nasal" Type="Snore" Start="130" Duration="2"/>
<Event Family="Respiratory" Type="Hypopnea" Start="155" Duration="20" Machine="false"/>
</Events><StagingData>
<MachineStaging><NeuroAdultAASMStaging><Stage Type="Wake" Start="0"/><Stage Type="NonREM2" Start="60"/>
</NeuroAdultAASMStaging></MachineStaging>
<UserStaging><NeuroAdultAASMStaging>
{each('<Stage Type="{}" Start="{}"/>', "Wake NonREM1 NonREM2 NonREM3 REM", "0 30 60 120 150")}
</NeuroAdultAASMStaging></UserStaging></StagingData></ScoringData></PatientStudy>
"""

ALICE = "Quill,Zelda,MRN7731,30.05.2024,23:58:30,31.05.2024,00:01:29\n" + "".join(
    f"{code}\n" * seconds for code, seconds in ((11, 30), (13, 30), (14, 60), (15, 30), (12, 29))
)

REMLOGIC = """RemLogic Event Export
Patient:\tZelda Quill
Patient ID:\tMRN7731
Recording Date:\t30/05/2024

Events Included:
SLEEP-S0
HYPOPNEA

Sleep Stage\tPosition\tTime [hh:mm:ss]\tEvent\tDuration[s]\tLocation
W\tUnknown Position\t23.58.30\tSLEEP-S0\t30\tC4-A1
S1\tSupine\t23.59.00\tSLEEP-S1\t30\tC4-A1
S2\tSupine\t23.59.30\tSLEEP-S2\t30\tC4-A1
S2\tSupine\t23.59.35\tAPNEA-OBSTRUCTIVE\t14.5\tFlow
S2\tSupine\t00.00.00\tSLEEP-S2\t30\tC4-A1
S2\tSupine\t00.00.10\tAROUSAL-APNEA\t5\tC4-A1
S4\tLeft\t00.00.30\tSLEEP-S4\t30\tC4-A1
S4\tLeft\t00.00.34\tMCAP-A1\t8\tEEG-F4-C4
R\tLeft\t00.01.00\tSLEEP-REM\t30\tC4-A1
R\tLeft\t00.01.05\tHYPOPNEA\t20\tFlow
"""

_REMLOGIC_EVENTS = each(
    '<Event><Type dt="s">{}</Type><Location>C4</Location><StartTime>{}</StartTime><StopTime>{}</StopTime></Event>\n',
    "SLEEP-S0 SLEEP-S1 SLEEP-S2 SLEEP-S2 SLEEP-S3 SLEEP-REM APNEA-OBSTRUCTIVE AROUSAL-SPONT HYPOPNEA",
    STAMPS,
    END_STAMPS,
)
REMLOGIC_XML = f"<EventExport><Events>\n{_REMLOGIC_EVENTS}</Events></EventExport>\n"

_DOMINO_HEADER = "Signal ID: {}\nStart Time: 5/30/2024 11:58:30 PM\nUnit: {}\nSignal Type: {}\n"
DOMINO = {
    "Schlafprofil.txt": _DOMINO_HEADER.format("SchlafProfil\\profil", "", "Discret")
    + "Events list: N4,N3,N2,N1,REM,Wach,Movement\nRate: 30 s\n\n"
    + each("{},000; {}\n", CLOCKS, "Wach N1 N2 N2 N4 Rem"),
    "Flow.txt": _DOMINO_HEADER.format("FlowD\\flow", "s", "Impuls")
    + "\n30.05.2024 23:59:35,500-23:59:50,000; 15;Obstructive Apnea; N2\n"
    + "31.05.2024 00:00:40,000-00:00:52,000; 12;Flow Limitation; N3\n"
    + "31.05.2024 00:01:05,000-00:01:25,000; 20;Hypopnea; REM\n",
    "Arousals.txt": _DOMINO_HEADER.format("KorrelationMA\\MAK", "s", "Impuls")
    + "\n00:00:10,000-00:00:15,000; 5;Respiratory Arousal (EEG)\n",
    "Markers.txt": "Signal ID: User markers\nStart Time: 5/30/2024 11:58:30 PM\n\n"
    "23:58:30,000; Start\n23:58:40,000; BIOCALIBRATIONS END\n23:58:45,000; LIGHTS OFF\n00:01:30,000; End\n",
}

_NOX_WORDS = ["Éveil", "N1", "N2", "N2", "N3", "REM", "A. Obstructive", "Micro-éveil", "Hypopnée"]
NOXTURNAL = "Heure de début,Heure de fin,Événement,Durée,\r\n[],[],[],[s],\r\n" + "".join(
    f"{moment(onset):%d/%m/%Y %H:%M:%S},{moment(onset + length):%d/%m/%Y %H:%M:%S},{word},{length},\r\n"
    for (onset, length, _), word in zip([*ROWS, (70, 100, "")], [*_NOX_WORDS, "PLM"], strict=True)
)
NOXTURNAL_SHEET = [
    ["Event", "Duration", "Start Time", "End Time"],
    ["[]", "[s]", "[]", "[]"],
    *(
        [word, length, moment(onset), moment(onset + length)]
        for (onset, length, _), word in zip(
            ROWS, ["Wake", *_NOX_WORDS[1:7], "Respiratory Arousal", "H. Mixed"], strict=True
        )
    ),
]
_NOX_IDENTIFIERS = (
    "sleep-wake sleep-n1 sleep-n2 sleep-n2 sleep-n3 sleep-rem apnea-obstructive arousal-respiratory hypopnea"
)
NOXTURNAL_EDF = edf(
    *((*row[:2], f"{word},Manual") for row, word in zip(ROWS, _NOX_IDENTIFIERS.split(), strict=True)),
    (120, 11, "apnea-central,Automatic"),
)

_REPORT_PAGE = "<TABLE><TR><TD>#<TD>Chin<TD>Stg<TD>HR\n{}</TABLE>\n"
_REPORT_ROW = "<TR><TD>{}<TD>L<TD><SS:SSAUTO>{}</SS:SSAUTO><TD>61\n"
NIHON_KOHDEN = (
    "\ufeff<HTML><HEAD><TITLE>Epoch Report</TITLE></HEAD><BODY><TABLE><TR><TD>Name<TD>Zelda Quill</TABLE>\n"
    + _REPORT_PAGE.format(each(_REPORT_ROW, "1 2 3 4", "W N1 N2 N2"))
    + _REPORT_PAGE.format(each(_REPORT_ROW, "5 6 7", "N3 R L"))
    + "</BODY></HTML>\n"
)

_XDF_STAGE = "<x:SleepStage><x:EpochNumber>{}</x:EpochNumber><x:Stage>{}</x:Stage></x:SleepStage>\n"
XDF_SCORER = f"""<x:Scorer><x:FirstName>Ann</x:FirstName><x:LastName>Lee</x:LastName>
<x:SleepStages>{each(_XDF_STAGE, NUMBERS, "W 1 2 2 3 R")}</x:SleepStages>
<x:Apneas><x:Apnea><x:Time>2024-05-30T23:59:35.500000000000000-04:00</x:Time><x:Duration>14.5</x:Duration>
<x:Class>obstructive</x:Class></x:Apnea></x:Apneas>
<x:Hypopneas><x:Hypopnea><x:Time>2024-05-31T00:01:05.000000000000000-04:00</x:Time><x:Duration>20</x:Duration>
</x:Hypopnea></x:Hypopneas><x:Desaturations/>
<x:Microarousals><x:Microarousal><x:Time>2024-05-31T00:00:10.000000000000000-04:00</x:Time><x:Duration>5</x:Duration>
</x:Microarousal></x:Microarousals></x:Scorer>
"""
OPENXDF = f"""<x:OpenXDF xmlns:x="urn:example:xdf"><x:EpochLength>30</x:EpochLength>
<x:Sessions><x:Session><x:StartTime>2024-05-30T23:58:30.000000000000000-04:00</x:StartTime></x:Session></x:Sessions>
<x:ScoringResults><x:Scorers>{XDF_SCORER}</x:Scorers></x:ScoringResults></x:OpenXDF>
"""

_GRASS_EVENTS = [
    [3, 13100, 2900, 100, "Obs Apnea ", 12, "23:59:35", 0],
    [4, 20000, 1000, 500, "Arousal", 1, "0:00:10", 0],
    [6, 31000, 4000, 202, "Hypopnea", 12, "0:01:05", 0],
]
GRASS = xlsx(
    list=[[None, "Name", "Zelda Quill"], [None, "RecordingStartTime", "23:58:30"]],
    GraphData=[["Epoch", "Stage"], [1, 6], [2, 4], [3, "#REF!"]],
    Stage_File=[
        ["Epoch", "User-Defined Stage", "CAST-Defined Stage"],
        *([str(number), stage, "7"] for number, stage in enumerate("0122457", start=1)),
    ],
    Score_File=[
        ["Epoch#", "Scan # x2", "Length (Scanx2)", "Marker Code", "Marker Text", "Channel #", "Time", "Value"],
        *_GRASS_EVENTS,
    ],
)
GRASS_EVENTS = "\t" * 7 + "\n" + "".join("\t".join(map(str, row)) + "\n" for row in _GRASS_EVENTS)

TWIN = """23:58:30.00\tStage - W
23:59:00.00\tStage - N1
23:59:12.40\tpt asks about apnea - Zelda
23:59:30.00\tStage - N2
23:59:35.50\t* Respiratory Event - Dur: 14.5 sec. - Obstructive Apnea - Desat 88.0 %
00:00:10.00\tAROUSAL - Dur: 5.0 sec. - Spontaneous
00:00:30.00\tStage - N3
00:01:00.00\tStage - REM
00:01:05.00\tRespiratory Event - Dur:  20.0 sec. - Hypopnea
"""

UCDDB = """                    Respiratory Event List
         Respiratory Event           Desaturation   Snore Arousal
 Time       Type   PB/CS  Duration  Low    %Drop
23:59:35  APNEA-O             14     88.0    5.0      +     -
00:00:20  PB EVENT  PB        15                      -     -
00:01:05  HYP-C               20     91.0    4.0      -     +
\x1a"""

WFDB_HEADER = "night 1 200 36000\nnight.dat 16\n"
WFDB_AROUSAL = wfdb(
    *((0, "W"), (6000, "N1"), (12000, "N2"), (13100, "(resp_obstructiveapnea"), (16000, "resp_obstructiveapnea)")),
    *((20000, "(arousal_spontaneous"), (21000, "arousal_spontaneous)"), (24000, "N3"), (30000, "R")),
    *((31000, "(resp_hypopnea"), (35000, "resp_hypopnea)")),
)
WFDB_EPOCHS = wfdb((1, "W"), (6000, "1"), (12000, "2 OA"), (18000, "2"), (24000, "4"), (30000, "R H H"))

BIDS = {
    "sub-01_task-sleep_events.tsv": "onset\tduration\tstage_hum\tstage_ai\n"
    + each("{}\t0\t{}\t{}\n", ONSETS, "1 3 4 4 5 2", "1 1 4 4 4 4"),
    "task-Sleep_events.json": '{"stage_hum": {"Levels": {"1": "Wake", "2": "REM", "3": "N1", "4": "N2", "5": "N3"}},'
    ' "stage_ai": {"Levels": {"1": "Wake", "4": "N2"}}}',
}

LUNA = """# wake | awake
class\tinstance\tchannel\tstart\tstop\tmeta
start_hms\t23.58.30\t.\t.\t.\t.
epoch_sec\t30\t.\t.\t.\t.
wake\t.\t.\t0\t30\t.
NREM1\t.\t.\te:2\t.\t.
NREM2\t.\t.\t60\t120\t.
apnea\tobstructive\tFlow\t65.5\t80\t.
arousal_standard\t.\tC3\t00:00:10\t+5\t.
artifact_SpO2\t.\t.\t110\t118\t.
NREM3\t.\t.\t120\t...\t.
REM\t.\t.\t150\t180\t.
hypopnea\t.\t.\t155\t175\t.
"""

_WONAMBI_EPOCH = (
    "<epoch><epoch_start>{}</epoch_start><epoch_end>{}</epoch_end><stage>{}</stage><quality>Good</quality></epoch>\n"
)
_WONAMBI_EVENT = (
    '<event_type type="{}"><event><event_start>{}</event_start><event_end>{}</event_end></event></event_type>\n'
)
WONAMBI_RATER = f"""<rater name="Ann"><events>
{each(_WONAMBI_EVENT, ["Obstructive apnea", "Arousal", "hypopnea"], EVENT_ONSETS, EVENT_ENDS)}</events>
<stages>{each(_WONAMBI_EPOCH, ONSETS, range(30, 210, 30), "Wake NREM1 NREM2 NREM2 NREM3 REM")}</stages></rater>
"""
WONAMBI = f"<annotations><dataset><start_time>{STAMPS[0]}</start_time></dataset>\n{WONAMBI_RATER}</annotations>\n"

ISRUC = [
    ["Epoch", "Stage", "SpO2", "HR", "Events", "BPOS", "Txln", "TxEx", "Technote", None, "Zelda Quill"],
    *([1, "W", 97, 70, "L Out"], [2, "N1", 96, 66], [3, "N2", 90, 61, "OA, MChg"], [4, "N2", 95, "62 AR"]),
    *([5, "N3", 95, 58], [6, "R", 92, 60, "MH"]),
]
IN_THEIR_EPOCHS = ((60, 30, "obstructive_apnea"), (90, 30, "arousal"), (150, 30, "hypopnea"))

_POLYMAN = "".join(
    f"{moment(onset):%d.%m.%y, %H.%M.%S}, {onset}, {length}, {word}, \n" for onset, length, word in sorted(ROWS)
)
_STAGES_WORDS = "Wake Stage1 Stage2 Stage2 Stage3 REM ObstructiveApnea Arousal_w/_Respiratory Hypopnea"
_STAGES_CSV = "Start Time,Duration (seconds),Event\n" + "".join(
    f"{moment(onset):%H:%M:%S}, {length}, {word.replace('_', ' ')}\n"
    for (onset, length, _), word in zip(ROWS, _STAGES_WORDS.split(), strict=True)
)
_HALF_DAY_CLOCKS = [f"{moment(onset):%I:%M:%S %p}" for onset in ONSETS]
_TITLES = ("Onset (s)", "Duration (s)", "Event")
_DELTAMED_WORDS = ["Veille", "Stade 1", "Stade 2", "STADE 2", "Stade 4", "S. Paradoxal"]
_DELTAMED = "Heure;Durée;Événement\n" + each(
    "{};{};{}\n",
    [*CLOCKS, "23:59:35,5", "00:00:10", "00:01:05"],
    [str(length).replace(".", ",") for length in LENGTHS],
    [*_DELTAMED_WORDS, "Apnée obstructive", "Arousal (cortical)", "Hypopnée"],
)
_CELLS = [_TITLES, *ROWS]
_HTML = "<table>" + "".join(f"<tr>{each('<td>{}</td>', row)}</tr>\n" for row in _CELLS) + "</table>\n"
_XML_ROWS = "".join(f"<Row>{each('<Cell><Data>{}</Data></Cell>', row)}</Row>\n" for row in _CELLS)
_RECORDS = ",\n".join(f'{{"start": {onset}, "duration": {length}, "type": "{word}"}}' for onset, length, word in ROWS)


def _stages_only(name, files, **others):
    return Sample(name, files, **{"events": (), "start": None, **others})


SAMPLES = {
    "native csv": Sample(
        "csv", {"a.csv": "onset,duration,label\n" + each("{},{},{}\n", *zip(*ROWS, strict=True))}, start=None
    ),
    "edf+": Sample("edf+", {"a.edf": edf(*ROWS)}),
    "resmed": Sample(
        "edf+",
        {"a_EVE.edf": resmed((0, 0, "Recording starts"), (65, 14, "Obstructive Apnea"), (155, 0, "Hypopnea"))},
        stages="",
        events=((65, 14, "obstructive_apnea"), (155, 0, "hypopnea")),
    ),
    "profusion": Sample("profusion", {"a.edf.XML": PROFUSION}, start=None),
    "nsrr": Sample("nsrr", {"a.xml": NSRR}),
    "nsrr, older": Sample("nsrr", {"a.xml": NSRR_OLDER}, start=None),
    "rml": Sample("rml", {"a.rml": RML}),
    "alice": Sample("alice", {"a.csv": ALICE}, events=()),
    "alice, by epoch": Sample(
        "table",
        {"a.txt": "No.,Clock,Sleep\n" + each("{},{},{}\n", NUMBERS, _HALF_DAY_CLOCKS, "WK N1 N2 N2 N3 REM")},
        events=(),
    ),
    "remlogic": Sample("remlogic", {"a.txt": REMLOGIC}, events=WHOLE_SECONDS),
    "remlogic xml": Sample("remlogic_xml", {"a.xml": REMLOGIC_XML}),
    "domino profile": Sample("domino", {"a.txt": DOMINO["Schlafprofil.txt"]}, events=()),
    "domino events": Sample("domino", {"a.txt": DOMINO["Flow.txt"]}, stages="", events=EVENTS[::2]),
    "domino folder": Sample("folder", DOMINO, folder=True),
    "noxturnal": Sample("noxturnal", {"a.csv": NOXTURNAL.encode("utf-16")}, events=WHOLE_SECONDS),
    "noxturnal sheet": Sample("noxturnal", {"a.xls": xlsx(Events=NOXTURNAL_SHEET)}),
    "noxturnal edf+": Sample("edf+", {"a.edf": NOXTURNAL_EDF}),
    "nihon kohden": _stages_only("nihon_kohden", {"a.html": NIHON_KOHDEN}, stages=f"{STAGES} ?"),
    "openxdf": Sample("openxdf", {"a.xdf": OPENXDF}),
    "grass": Sample("grass", {"a.xls": GRASS}, stages=f"{STAGES} ?"),
    "grass events": Sample("grass_events", {"a.SCO": GRASS_EVENTS}, stages="", start=None),
    "grass stages": _stages_only(
        "list", {"a.STA": each("{}\t{}\r", NUMBERS, "0 1 2 2 3 5")}, reading=ReadOptions(coding="rk")
    ),
    "twin": Sample("twin", {"a.txt": TWIN}),
    "ucddb": Sample(
        "folder",
        {"a_respevt.txt": UCDDB, "a_stage.txt": "0\n2\n3\n3\n5\n1\n"},
        events=((65, 14, "obstructive_apnea"), EVENTS[2]),
        reading=ReadOptions(coding="ucddb", start=START),
        folder=True,
    ),
    "ucddb events": Sample(
        "ucddb",
        {"a_respevt.txt": UCDDB},
        stages="",
        events=((65, 14, "obstructive_apnea"), EVENTS[2]),
        reading=ReadOptions(start=START),
    ),
    "wfdb": Sample("wfdb", {"night.arousal": WFDB_AROUSAL, "night.hea": WFDB_HEADER}, start=None),
    "wfdb, by epoch": Sample(
        "wfdb",
        {"night.st": WFDB_EPOCHS, "night.hea": "night 1 200/0.03(94) 36000 23:58:30\n"},
        events=(IN_THEIR_EPOCHS[0], (150, 15, "hypopnea"), (165, 15, "hypopnea")),
    ),
    "bids": _stages_only("bids", BIDS),
    "luna": Sample("luna", {"a.annot": LUNA}),
    "luna, by epoch": _stages_only("list", {"a.eannot": each("{}\n", "wake NREM1 NREM2 NREM2 NREM4 REM")}),
    "wonambi": Sample("wonambi", {"a.xml": WONAMBI}),
    "elan": _stages_only(
        "elan",
        {
            "a.hyp": "time_base 15.0\nsampling_period 0.01\nepoch_nb 12\nepoch_list\n"
            + each("{0}\n{0}\n", "0 1 2 2 3 5")
        },
    ),
    "visbrain": _stages_only(
        "visbrain",
        {
            "a.txt": each("{}\n", "4 3 2 2 1 0"),
            "a_description.txt": "time 30\nWake 4\nN1 3\nN2 2\nN3 1\nREM 0\nArt -1\n",
        },
    ),
    "visbrain, by run": _stages_only(
        "visbrain",
        {
            "a.txt": "*Duration_sec\t180\n*Datafile\tUnspecified\n"
            + each("{}\t{}\n", "Wake N1 N2 N3 REM", "30 60 120 150 180")
        },
    ),
    "dreams": _stages_only("dreams", {"a.txt": "[HypnogramAASM]\n" + each("{0}\n" * 6, "5 3 2 2 1 4")}),
    "dreem": _stages_only("json_list", {"a.json": "[0, 1, 2, 2, 3, 4]"}),
    "json records": Sample("json_list", {"a.json": f'{{"scoring": [{_RECORDS}]}}'}, start=None),
    "isruc": Sample("isruc", {"1_1.xlsx": xlsx(Sheet1=ISRUC)}, events=IN_THEIR_EPOCHS, start=None),
    "polyman": Sample(
        "table", {"a.txt": f"Date, Time, Recording onset, Duration, Annotation, Linked channel\n{_POLYMAN}"}, start=None
    ),
    "polyman, bare": Sample("table", {"a.txt": _POLYMAN}, start=None),
    "stages": Sample("table", {"a.csv": _STAGES_CSV}, events=WHOLE_SECONDS),
    "nch": Sample(
        "bids", {"a.tsv": "onset\tduration\tdescription\n" + each("{}\t{}\t{}\n", *zip(*ROWS, strict=True))}, start=None
    ),
    "sandman": Sample(
        "table",
        {
            "a.txt": "Patient:\tZelda Quill\nStudy date:\t30/05/2024\n\nEpoch\tEvent\tStart Time\n"
            + each("{}\t{}\t{}\n", NUMBERS, "Wake N1 N2 N2 N3 REM", _HALF_DAY_CLOCKS)
        },
        events=(),
    ),
    "deltamed": Sample("table", {"a.txt": _DELTAMED.encode("cp1252")}),
    "xlsx": Sample("table", {"a.xlsx": xlsx(Stages=_CELLS[:7], Events=[_TITLES, *ROWS[6:]])}, start=None),
    "xls": Sample("table", {"a.xls": xls(_CELLS)}, start=None),
    "html as xls": Sample("table", {"a.xls": _HTML}, start=None),
    "xml as xls": Sample(
        "table",
        {"a.xls": f'<Workbook><Worksheet Name="A"><Table>{_XML_ROWS}</Table></Worksheet></Workbook>'},
        start=None,
    ),
}
