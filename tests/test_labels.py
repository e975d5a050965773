"""The vocabulary, and a lab's own labels."""

import pytest

from epochal.scoring import InputError, ReadOptions, inspect, read_scoring
from epochal.scoring.formats.vocabulary import understand

MEANINGS = {
    "W": "Wake; WK; Éveil; Veille; Wach; SLEEP-S0; sleep-wake; Wake|0; SDO:WakeState; Sleep stage W",
    "N1": "NREM1; NonREM1; Stage1; Stade 1; Stadium 1; Stage 1 sleep|1; SDO:NonRapidEyeMovementSleep-N1",
    "N3": "N4; SLEEP-S4; Stage 4 sleep|4; Stade 4; Tiefschlaf; SWS",
    "R": "Rem; S. Paradoxal; REM sleep|5; SDO:RapidEyeMovementSleep",
    "?": "Sleep stage ?; Movement time; SLEEP-MT; SLEEP-UNSCORED; NotScored; No Stage; UnknownStage; Indéterminé",
    "obstructive_apnea": "APNEA-O; A. Obstructive; Obs Apnea; Obstruktive Apnoe; Apnée Obstructive; apnea:obstructive;"
    " resp_obstructiveapnea; ObstructiveApnea w/ Arousal",
    "central_apnea": "A. Centrale; Zentrale Apnoe; SDO:CentralApneaFinding; Central apnea|Central Apnea",
    "mixed_apnea": "A. Mixte; Gemischte Apnoe; APNEA-MIXED",
    "apnea": "Apnea; Apnée; Apnoe",
    "hypopnea": "Hypopnée; Hypopnoe; HYP-O; resp_hypopnea",
    "obstructive_hypopnea": "H. Obstructive; HYPOPNEA-OBSTRUCTIVE; Obstructive Hypopnea",
    "rera": "Rera; arousal_rera; AROUSAL-RERA",
    "arousal": "Arousal resulting from respiratory effort; Respiratory Arousal; PLM Arousal; AROUSAL-APNEA;"
    " Micro-éveil; Arousal (); Arousal (ARO Limb); ASDA arousal|Arousal (ASDA); Snore Arousal (EMG);"
    " Weckreaktion; AROUSAL-DESAT",
    "limb_movement": "MJ; LM; LMA; Limb Movement (Left); LegMovement; Both Leg; Beinbewegung",
    "plm": "PLM (Right); plm_left",
    "desaturation": "DESAT; Désat; SpO2 desaturation; RelativeDesaturation; oxygensaturation-drop; Entsättigung;"
    " SDO:HemoglobinOxygenDesaturationFinding",
    None: "SpO2 artifact; artifact_SpO2; Flow Limitation; Body event; MCAP-A1; SNORE-SINGLE; Gauche; Unsure; PB EVENT;"
    " no apnea; possible hypopnea; BIOCALIBRATIONS START; 2",
}


@pytest.mark.parametrize("meaning", MEANINGS)
def test_the_vocabulary(meaning):
    for label in MEANINGS[meaning].split("; "):
        assert {understand(each) for each in (label, label.upper(), f" {label.lower()} ")} == {meaning}, label


OWN = "onset,duration,label\n0,30,Slumber\n5,12,Unsure\n8,2,Cough\n20,4,Arousal\n"


def test_what_is_not_understood_is_counted_and_shown(write, epochal):
    path = write("a.csv", OWN + "25,1,Cough\n")
    assert inspect(path).not_understood == {"Slumber": 1, "Unsure": 1, "Cough": 2}
    assert "'Cough'" in epochal("inspect", path).out
    assert "4 rows not understood" in epochal("compare", path, path).err


@pytest.mark.parametrize("as_file", [False, True])
def test_a_labs_own_labels_outrank_the_vocabulary(write, epochal, as_file):
    pairs = ["slumber=N2", "Unsure = hypopnoea", "COUGH=ignore", "Arousal=rera"]
    listed = write("labels.txt", "# ours\nformat_version = 1\n" + "\n".join(pairs))
    options = ["--labels", listed] if as_file else [part for pair in pairs for part in ("--label", pair)]
    found = epochal("inspect", write("a.csv", OWN), "--json", *options).json
    assert (found["stages"], found["events"], found["not_understood"]) == ({"N2": 1}, {"hypopnea": 1, "rera": 1}, {})


def test_stage_numbers_of_ones_own(write):
    reading = ReadOptions(labels={"4": "W", "2": "N1", "0": "N3", "3": "R"})
    assert read_scoring(write("a.txt", "4\n2\n0\n3\n"), reading=reading).stages == ("W", "N1", "N3", "R")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Unsure = maybe", "line 1: 'maybe' is no stage or event"),
        ("Unsure = hypopnea\nunsure = apnea", "line 2: .*two meanings"),
        ("Unsure", "line 1: .*not a pair"),
        ("format_version = 2", "Upgrade"),
    ],
)
def test_a_bad_list_of_labels(write, content, message):
    with pytest.raises(InputError, match=f"labels.txt.*{message}"):
        read_scoring(write("a.csv", OWN), reading=ReadOptions(labels=write("labels.txt", content)))


def test_a_series_of_leg_movements_is_not_one_movement(write):
    scoring = read_scoring(write("a.csv", "Start,Duration,Event\n10,2,PLM\n10,240,PLM\n"))
    assert [event.duration for event in scoring.events] == [2]
    assert any("whole series" in note for note in scoring.notes)
