// What the keys, the buttons and the mouse do.

import { clamp, clock, data, EPOCH, element, epochAt, key, overlap } from "./data.js";
import { lasting } from "./marks.js";
import { cardFor } from "./panel.js";
import { save } from "./saving.js";
import { change, goTo, passing, screenState, undo, view, work } from "./state.js";
import { onEvents, onStage } from "./verdicts.js";

const stageCard = (epoch) => cardFor(`Epoch ${data.firstNumber + epoch}, ${work.stages[epoch]}`, onStage(epoch));
const markCard = (mark, verdict) => cardFor(`Your ${data.labels[mark.label].name} of ${lasting(mark)}`, verdict);
const say = (heading, text = "") => [{ heading, text }];

export function turnTo(epoch) {
  goTo(epoch);
  passing.selected = null;
  if (data.mode !== "review") passing.cards = stageCard(screenState.epoch);
}

// A miss stays on the screen, with its evidence.
export function giveStage(stage) {
  const epoch = screenState.epoch;
  if (data.mode === "review" || view().part.given) return;
  change({ stages: { [epoch]: stage } });
  const isMiss = (onStage(epoch)?.outcome ?? "right") !== "right";
  if (!(isMiss && element("pause").checked)) goTo(epoch + 1);
  passing.cards = stageCard(epoch);
}

export function addMark(span, label) {
  const mark = { onset: Number(span.onset.toFixed(2)), end: Number(span.end.toFixed(2)), role: span.role, label };
  change({ add: [mark] });
  select(mark);
}

export function select(mark) {
  passing.selected = mark;
  passing.cards = mark ? markCard(mark, onEvents().marks.get(mark)) : [];
}

// The first time, it shows what was missed on the page. The second, it moves on.
function check() {
  const page = view();
  const { first, count } = data.parts.length > 1 && page.part.given ? page.part : page;
  const epochs = Array.from({ length: count }, (_, index) => first + index);
  if (!key || !page.part.labels.length || epochs.every((epoch) => work.checked[epoch])) return turnTo(first + count);
  for (const epoch of epochs) work.checked[epoch] = work.seen[epoch] = true;
  const span = { onset: data.origin + first * EPOCH, end: data.origin + (first + count) * EPOCH };
  const { marks, unmarked } = onEvents();
  const here = [...unmarked.map((place) => [place, place.unmarked]), ...marks].filter(([at]) => overlap(at, span) > 0);
  const cards = here.flatMap(([at, verdict]) =>
    at.group ? cardFor(`No mark at ${clock(at.onset)}`, verdict) : markCard(at, verdict),
  );
  passing.cards = cards.length ? cards : say("Nothing was missed on this page.");
  if (here.length && overlap(here[0][0], page) <= 0) goTo(epochAt(here[0][0].onset));
}

export function stepStops(step) {
  if (!data.stops.length) return;
  screenState.stop = clamp(screenState.stop + step, 0, data.stops.length - 1);
  const stop = data.stops[screenState.stop];
  goTo(epochAt((stop.onset + stop.end) / 2));
  screenState.seconds = stop.seconds;
  passing.cards = stop.cards.map((card) => ({ ...card, evidence: stop.evidence }));
}

function turnPage(step) {
  const page = view();
  const reaches =
    step > 0 ? page.first + page.count === page.part.first + page.part.count : page.first === page.part.first;
  turnTo(reaches ? (step > 0 ? page.first + page.count : page.first - 1) : screenState.epoch + step * page.count);
}

function startAgain() {
  if (!window.confirm("Clear all your answers? Save them first if you want to keep them.")) return;
  Object.assign(work, { stages: {}, marks: [], seen: {}, checked: {}, undos: [] });
  turnTo(0);
}

export const ACTIONS = {
  previous: () => turnTo(screenState.epoch - 1),
  next: () => turnTo(screenState.epoch + 1),
  previousPage: () => turnPage(-1),
  nextPage: () => turnPage(1),
  first: () => turnTo(0),
  last: () => turnTo(data.epochs - 1),
  previousStop: () => stepStops(-1),
  nextStop: () => stepStops(1),
  check,
  startAgain,
  nextView() {
    screenState.seconds = data.views[(data.views.indexOf(screenState.seconds) + 1) % data.views.length];
  },
  undo() {
    undo();
    passing.cards = [];
  },
  remove() {
    if (passing.selected) change({ remove: [passing.selected] });
    passing.cards = [];
  },
  save() {
    const unstaged = data.parts.reduce((sum, part) => sum + (part.given ? 0 : part.count), 0);
    const left = unstaged - Object.values(work.stages).filter(Boolean).length;
    passing.cards = say(`Saved ${save()} to your downloads.`, left ? `Epochs not yet staged: ${left}.` : "");
  },
  report() {
    element("report").hidden = !element("report").hidden;
  },
};
