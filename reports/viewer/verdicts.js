// Find the verdict that Python worked out for an answer. No rule is applied here: `grading.py` does the same look-up.

import { data, epochAt, key, onsetOf, overlap } from "./data.js";
import { work } from "./state.js";

export const onStage = (epoch) => key?.epochs[epoch].verdicts[work.stages[epoch]];

function placeUnder(mark, taken) {
  const merit = (place) => (place.label && !taken.has(place) ? 1e9 : 0) + overlap(place, mark);
  const under = key.places.filter((place) => place.verdicts[mark.label] && overlap(place, mark) >= 0);
  return under.reduce((best, place) => (merit(place) > merit(best) ? place : best), under[0]);
}

function onMark(place, mark, isTaken) {
  const verdict = place.verdicts[mark.label];
  if (isTaken && place.repeated) return place.repeated;
  const isOff = Math.max(Math.abs(mark.onset - place.onset), Math.abs(mark.end - place.end)) > place.slack;
  return isOff && place.misdrawn && verdict.outcome === "right" ? place.misdrawn : verdict;
}

// A verdict for each mark, and the places without a mark in the epochs that have been checked.
export function onEvents() {
  const marks = new Map();
  const taken = new Set();
  for (const mark of key ? work.marks : []) {
    const place = placeUnder(mark, taken);
    const stray = key.epochs[epochAt((mark.onset + mark.end) / 2)].strays[data.labels[mark.label].group];
    marks.set(mark, place ? onMark(place, mark, taken.has(place)) : stray);
    taken.add(place);
  }
  const isChecked = (place) => work.checked[epochAt(place.onset)] || work.checked[epochAt(place.end)];
  const unmarked = (key?.places ?? []).filter((place) => place.unmarked && !taken.has(place) && isChecked(place));
  return { marks, unmarked };
}

export function everyVerdict() {
  const { marks, unmarked } = onEvents();
  return [
    ...Object.keys(work.stages).map((epoch) => ({ onset: onsetOf(Number(epoch)), verdict: onStage(epoch) })),
    ...[...marks].map(([mark, verdict]) => ({ onset: mark.onset, verdict })),
    ...unmarked.map((place) => ({ onset: place.onset, verdict: place.unmarked })),
  ].filter((each) => each.verdict);
}
