"""The conformance kit on psgscoring, with its clinical profile and only on the rules that it claims."""

import logging
import warnings
from pathlib import Path

from epochal.fixtures import kit_cases
from epochal.qa import Workers, conform
from epochal.reports import for_ci
from epochal.scoring import ScoreOptions, read_scoring

# Its arousals come from a model trained on real EEG, which drawn signals would wrong. So no case may need one.
CLAIMED = (
    *("resp.apnea", "resp.apnea.obstructive", "resp.apnea.central", "resp.apnea.mixed", "resp.hypopnea"),
    *(
        "resp.in_sleep",
        "resp.desaturation",
        "lm.amplitude",
        "lm.duration",
        "lm.bilateral",
        "lm.respiratory",
        "plm.series",
    ),
)
LEAD_MINUTES = 30  # it sets a thermistor aside on a short recording, and learns the patient's breathing
CHANNELS = {
    "flow_thermistor": "Thermistor",
    "flow_pressure": "Nasal pressure",
    "thorax": "Chest",
    "abdomen": "Abdomen",
    "spo2": "SpO2",
    "leg_l": "EMG LAT",
    "leg_r": "EMG RAT",
}


def psgscoring_rows(recording: Path, options: ScoreOptions) -> list[tuple[float, float, str]]:
    import mne
    import psgscoring

    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    raw = mne.io.read_raw_edf(recording, include=list(CHANNELS.values()), preload=True, verbose="error")
    stages = [str(each) for each in read_scoring(options.stages).stages]
    channels = {role: label for role, label in CHANNELS.items() if label in raw.ch_names}
    result = psgscoring.run_pneumo_analysis(raw, stages, channels, scoring_profile="aasm_v3_breath_dual")
    labelled = [
        *((each, _label(each["type"])) for each in result["respiratory"].get("events", ())),
        *((each, "desaturation") for each in result["spo2"].get("desaturations", ())),
        *(
            (each, "plm" if each["is_plm"] else "limb_movement")
            for each in result["plm"].get("events", ())
            if not each["resp_associated"]
        ),
    ]
    return [(each["onset_s"], each["duration_s"], label) for each, label in labelled]


def _label(kind: str) -> str:
    if kind.startswith("hypopnea"):
        return "hypopnea"
    return f"{kind}_apnea" if kind in ("obstructive", "central", "mixed") else "apnea"


def main() -> None:
    claimed = (each for each in kit_cases(lead_minutes=LEAD_MINUTES) if each.rule in CLAIMED)
    cases = [each for each in claimed if not each.recording.args[0].of("shift")]
    for name, engine in (("psgscoring", psgscoring_rows), ("Epochal", None)):
        print(name, for_ci.markdown(conform(cases, engine, workers=Workers(count=0))), sep="\n")


if __name__ == "__main__":
    main()
