"""A sentence of advice for each rule. A {place} takes that threshold from the rule book in force."""

from ...scoring.rules import REGISTRY, RuleBook, breathing

# For a scorer who failed to give what the rule gives.
_TO_GIVE = {
    "stage.majority": "Where an epoch holds two stages, time each part, and give the stage that fills the most.",
    "stage.w.alpha": "Add up the alpha in the occipital lead: where it fills {share} of the epoch, score W.",
    "stage.w.eyes": "Look at the eyes and the chin: blinks, reading or quick glances mean W, even without alpha.",
    "stage.w.disconnected": "Score the time off the equipment as W.",
    "stage.n1.alpha_loss": "Start N1 with the first epoch in which alpha has given way for most of the time.",
    "stage.n1.no_alpha": "Without alpha, start N1 at the first slowing, vertex wave or slow eye movement.",
    "stage.n1.continue": "Stay in N1 until the page shows a sign of another stage.",
    "stage.n2.start": "Start N2 at a spindle or K complex in the epoch's first half, or in the half epoch before.",
    "stage.n2.majority": "Count the time before an arousal as N2; if that is most of the epoch, the epoch is N2.",
    "stage.n2.continue": "Keep N2 through epochs without spindles or K complexes, unless an arousal came between.",
    "stage.n2.after_n3": "When slow waves thin out and no arousal comes, go from N3 to N2, not to N1.",
    "stage.n2.end_arousal": "After an arousal in N2, drop to N1, and stay there until the next spindle or K complex.",
    "stage.n2.end_movement": "After a major body movement in N2, check the eyes: slow movements mean N1, none N2.",
    "stage.n3": "Time the slow waves in the frontal lead: where they fill {share} of the epoch, score N3.",
    "stage.r.definite": "Score R wherever rapid eye movements come with a low chin and a mixed, low EEG.",
    "stage.r.lead_in": "From the first rapid eye movement, page back: R may begin where the chin fell.",
    "stage.r.majority": "Where R fills most of an epoch, score R, even if a spindle or K complex follows.",
    "stage.r.continue": "Keep R without eye movements while the chin stays low and no spindle or K complex shows.",
    "stage.r.end_tone": "End R when the chin stays raised for most of an epoch.",
    "stage.r.end_arousal": "After an arousal in R, check the eyes: slow movements mean N1, none means R goes on.",
    "stage.r.end_movement": "After a major body movement in R, check the eyes: slow movements mean N1, none means R.",
    "stage.r.end_n2": "End R at a spindle or K complex in the first half of an epoch without rapid eye movements.",
    "stage.r.mixed": "With both eye movements and spindles, split the epoch at the spindles and give the larger share.",
    "stage.movement.alpha": "Score an epoch of major body movement as W if it shows any alpha at all.",
    "stage.movement.next_to_w": "Score an epoch of major body movement as W when it lies next to W.",
    "stage.movement.following": "Without alpha, or W beside it, a major body movement takes the next epoch's stage.",
    "arousal.shift": "Mark every abrupt EEG shift of {duration} out of sleep, the brief ones too.",
    "arousal.in_wake_epoch": "Mark the arousal that wakes the patient, even when its epoch is W.",
    "resp.apnea": "Measure the drop on the apnea sensor: one of {drop} that lasts {duration} is an apnea, with or "
    "without a desaturation.",
    "resp.apnea.obstructive": "Look at the belts: an apnea with effort from its start is obstructive.",
    "resp.apnea.central": "Look at the belts: an apnea with no effort is central, and a heartbeat's ripple is none.",
    "resp.apnea.mixed": "Look at the belts at the apnea's start: no effort first, then effort, makes it mixed.",
    "resp.apnea.within_hypopnea": "Where part of a hypopnea meets the rule for an apnea, score the whole as one apnea.",
    "resp.hypopnea": "After each drop of {drop} for {duration}, look for a desaturation of {desaturation}{or_arousal}.",
    "resp.hypopnea.obstructive": "Snoring, flatter breaths or new paradox make a hypopnea obstructive.",
    "resp.hypopnea.central": "Call a hypopnea central when it has no snoring, no added flattening and no new paradox.",
    "resp.rera": "Page back from each arousal: {duration} of flattened or straining breaths before it make a RERA.",
    "resp.in_sleep": "Score a respiratory event that starts or ends in an epoch of sleep.",
    "child.apnea.obstructive": "In a child, a stop in airflow for {duration} with effort is an obstructive apnea.",
    "child.apnea.central": "In a child, score a pause without effort if it lasts {alone}, or {duration} with an "
    "arousal or a desaturation.",
    "child.apnea.mixed": "In a child, an apnea with effort in one part and none in another is mixed, in either order.",
    "child.hypopnea": "In a child, look past each drop of {drop} for {duration} for a desaturation or an arousal.",
    "child.rera": "In a child, {duration} of strained breathing that ends in an arousal make a RERA.",
    "lm.amplitude": "Mark the small leg movements too: a rise of {height} over the resting EMG is enough.",
    "lm.duration": "Mark every leg movement that lasts {shortest} and {longest}.",
    "lm.end": "End a leg movement only where the EMG stays quiet for {quiet}.",
    "lm.bilateral": "Count the two legs as one movement only when their onsets are {apart} apart.",
    "lm.respiratory": "Leave out only the leg movements that lie {window} from a respiratory event.",
    "plm.series": "Mark {count} movements in a row, {shortest} and {longest} apart, as periodic.",
}
# For a scorer who gave what the rule withholds.
_TO_WITHHOLD = {
    "stage.w.alpha": "Score W only where alpha or waking eyes fill {share} of the epoch; a short burst is an arousal.",
    "stage.w.eyes": "Score W only where alpha and waking eye movements together fill most of the epoch.",
    "stage.n2.start": "Wait for a spindle, or a K complex free of an arousal, before you start N2.",
    "stage.n3": "Measure before you score N3: waves must be tall and slow enough, and fill {share} of the epoch.",
    "stage.r.definite": "Score R only with rapid eye movements and a low chin, or in a run with such an epoch.",
    "stage.r.lead_in": "Take R back from its first eye movement only to the last spindle, arousal or raised chin.",
    "arousal.shift": "Mark an arousal only for an EEG shift of {duration}; a K complex or muscle alone is none.",
    "arousal.stable_sleep": "Look back before you mark an arousal: it needs {sleep} of stable sleep.",
    "arousal.rem_emg": "In R, mark an arousal only if the chin rises with it for {rise}.",
    "arousal.in_wake_epoch": "In W, mark an arousal only if it comes out of sleep while the lights are out.",
    "plm.second_arousal": "When two periodic movements start {apart} apart, mark only the first one's arousal.",
    "resp.apnea": "Measure before you mark an apnea: airflow must fall by {drop} for {duration}.",
    "resp.sensor.apnea": "Rule out a sensor that has come off before you mark a long apnea.",
    "resp.duration": "Mark one event from the last full breath to the next, and do not split or overlap it.",
    "resp.hypopnea": "Mark a hypopnea only if a drop of {drop} for {duration} has a desaturation of "
    "{desaturation}{or_arousal}.",
    "resp.rera": "Mark a RERA only where {duration} of strained breaths end in an arousal.",
    "resp.in_sleep": "Check the stage before you mark a respiratory event: one that lies wholly in W does not count.",
    "child.apnea.central": "In a child, a pause without effort counts only if it lasts {alone} or has a consequence.",
    "child.hypopnea": "In a child, mark a hypopnea only with a desaturation of {desaturation} or an arousal.",
    "lm.amplitude": "Check the gain before you mark a leg movement: it must rise {height} over the resting EMG.",
    "lm.duration": "Time a leg movement before you mark it: it must last {shortest} and {longest}.",
    "lm.bilateral": "Count the two legs as one movement when their onsets are {apart} apart.",
    "lm.respiratory": "Leave out a leg movement that lies {window} from a respiratory event.",
    "plm.series": "Call movements periodic only when {count} follow one another, {shortest} and {longest} apart.",
}
_GIVES = {
    "stage.w.alpha": "W",
    "stage.w.eyes": "W",
    "stage.n2.start": "N2",
    "stage.n3": "N3",
    "stage.r.definite": "R",
    "stage.r.lead_in": "R",
    "plm.series": "plm",
}


def advice(rule: str, kind: str, given: str | None, book: RuleBook) -> str:
    """The `kind` of mistake and the label `given` show which way the scorer errs. A rule without advice is restated."""
    gave = kind == "extra" or (given is not None and given == _GIVES.get(rule))
    gave = gave or (rule in ("resp.apnea", "resp.hypopnea") and (given or "").endswith(rule.removeprefix("resp.")))
    first, second = (_TO_WITHHOLD, _TO_GIVE) if gave else (_TO_GIVE, _TO_WITHHOLD)
    if (wording := first.get(rule) or second.get(rule)) is None:
        return REGISTRY[rule].statement(book) if rule in REGISTRY else "Read the rule again."
    limits = {key: str(limit) for key, limit in book.limits(REGISTRY[rule]).items()}
    return wording.format(**limits, or_arousal=" or an arousal" * breathing.arousal_counts(book))
