// The trainee's work, and what is on the screen. Both are kept in the browser, by the exercise's id.

import { clamp, data, EPOCH, onsetOf, partOf } from "./data.js";

const STORE = `epochal/1/${data.id}`;
const MOST_UNDOS = 200;

// `seen` holds the epochs whose given stage has been on the screen, and `checked` those whose misses are shown.
export const work = { stages: {}, marks: [], seen: {}, checked: {}, undos: [] };
export const screenState = {
  epoch: 0,
  seconds: data.parts[0].seconds,
  montage: data.parts[0].montage ?? "all",
  gains: {},
  stop: -1,
};
export const passing = { drag: null, selected: null, cards: [], isKept: true };

export function restore() {
  try {
    const stored = JSON.parse(localStorage.getItem(STORE));
    Object.assign(work, stored?.work);
    Object.assign(screenState, stored?.screenState);
  } catch {
    passing.isKept = false;
  }
}

export function keep() {
  try {
    localStorage.setItem(STORE, JSON.stringify({ work, screenState }));
    passing.isKept = true;
  } catch {
    passing.isKept = false;
  }
}

// Two tabs of one exercise share its work, so that neither overwrites the other's.
export function followOtherTabs(redraw) {
  window.addEventListener("storage", (event) => {
    if (event.key !== STORE || !event.newValue) return;
    Object.assign(work, JSON.parse(event.newValue).work);
    redraw();
  });
}

// A change names one stage, the marks that it adds, and those that it removes.
export function change(step) {
  work.undos.push({ epoch: screenState.epoch, stages: replaced(step.stages), add: step.remove, remove: step.add });
  work.undos.splice(0, work.undos.length - MOST_UNDOS);
  apply(step);
}

export function undo() {
  const step = work.undos.pop();
  if (!step) return;
  apply(step);
  goTo(step.epoch);
}

const replaced = (stages = {}) => Object.fromEntries(Object.keys(stages).map((at) => [at, work.stages[at] ?? null]));
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

function apply({ stages = {}, add = [], remove = [] }) {
  Object.assign(work.stages, stages);
  for (const gone of remove) {
    const index = work.marks.findIndex((mark) => isSame(mark, gone));
    if (index >= 0) work.marks.splice(index, 1);
  }
  work.marks.push(...add);
  work.marks.sort((one, other) => one.onset - other.onset);
  passing.selected = null;
}

export function goTo(epoch) {
  const before = partOf(screenState.epoch);
  screenState.epoch = clamp(epoch, 0, data.epochs - 1);
  const part = partOf(screenState.epoch);
  if (part.seconds !== before.seconds) screenState.seconds = part.seconds;
  if (part.montage !== before.montage) screenState.montage = part.montage;
}

// The epochs on the screen. A view never runs from one case of a drill into the next.
export function view() {
  const part = partOf(screenState.epoch);
  const wanted = screenState.seconds / EPOCH;
  const count = Math.min(wanted, part.count);
  const first = clamp(screenState.epoch - Math.floor((wanted - 1) / 2), part.first, part.first + part.count - count);
  return { part, first, count, onset: onsetOf(first), end: onsetOf(first + count), seconds: screenState.seconds };
}

export function stageAt(epoch) {
  const part = partOf(epoch);
  return part.given ? part.given[epoch - part.first] : (work.stages[epoch] ?? "?");
}
