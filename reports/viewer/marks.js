// What is drawn over the signals: stages, marks and evidence.

import { BLANK, data, EPOCH, onsetOf, overlap } from "./data.js";
import { ROW, samplesIn } from "./layout.js";
import { passing, screenState, stageAt, work } from "./state.js";
import { write } from "./traces.js";
import { onStage } from "./verdicts.js";

export const COLOURS = { right: "#1c7a46", close: "#946200", wrong: "#b3381f", plain: "#2c5aa0" };
export const SIGNS = { right: "✓", close: "≈", wrong: "✗" };
export const lasting = (span) => `${(span.end - span.onset).toFixed(1)} s`;

function box(pen, page, span, top, height, fill) {
  const [left, right] = [page.x(span.onset), page.x(span.end)];
  pen.fillStyle = fill;
  pen.fillRect(left, top, Math.max(right - left, 2), height);
  return [left, top, Math.max(right - left, 2), height];
}

function tag(pen, page, text, time, y, ink, paper) {
  const width = pen.measureText(text).width + 6;
  const x = Math.min(Math.max(page.x(time), 0), page.width - width);
  pen.fillStyle = paper;
  pen.fillRect(x, y - 7, width, 14);
  write(pen, text, x + 3, y, ink);
  return x + width;
}

// Shading goes under the signals, and its words over them.
export function drawEvidence(pen, page, withWords) {
  const evidence = passing.cards.flatMap((card) => card.evidence ?? []).filter((each) => overlap(each, page) > 0);
  const unique = new Map(evidence.map((each) => [JSON.stringify(each), each]));
  const lastTags = new Map();
  for (const each of [...unique.values()].sort((one, other) => one.onset - other.onset)) {
    const place = page.laneFor(each.roles);
    const last = lastTags.get(place);
    if (place && !withWords) box(pen, page, each, place.top + 2, place.size - 4, "#ffe9a8");
    if (!place || !withWords || (last && (page.x(each.end) < last.right || each.text === last.text))) continue;
    const right = tag(pen, page, each.text, each.end, place.top + place.size - 4, "#5c3d00", "#ffdd78cc");
    lastTags.set(place, { right, text: each.text });
  }
}

export function drawStages(pen, page) {
  for (let epoch = page.first; epoch < page.first + page.count; epoch++) {
    const span = { onset: onsetOf(epoch), end: onsetOf(epoch) + EPOCH };
    box(pen, page, span, 0, page.top - 3, epoch === screenState.epoch ? "#d5e2f5" : "#eef1f4");
    const x = page.x(span.onset) + 5;
    write(pen, `${data.firstNumber + epoch}`, page.x(span.end) - 5, 9, "#56616d", "right");
    data.scorers.forEach((scorer, row) => {
      write(pen, scorer.stages[epoch], x, 9 + row * ROW, scorer.colour);
    });
    if (data.scorers.length) continue;
    const outcome = onStage(epoch)?.outcome;
    const stage = stageAt(epoch) === "?" ? "not staged" : stageAt(epoch);
    const opening = epoch && epoch === page.part.first ? "  ·  A new case: what came before does not bear on it" : "";
    write(pen, `${stage} ${SIGNS[outcome] ?? ""}${page.count > 1 ? "" : opening}`, x, 9, COLOURS[outcome] ?? "#1b2a38");
  }
}

export const laneOfMark = (page, mark) => page.laneFor([mark.role, ...data.groups[data.labels[mark.label].group]]);

function drawMark(pen, page, mark, text, colour, dashes = []) {
  const place = laneOfMark(page, mark);
  if (!place || overlap(mark, page) < 0) return;
  pen.strokeStyle = colour;
  pen.lineWidth = mark === passing.selected ? 2.5 : 1;
  pen.setLineDash(dashes);
  pen.strokeRect(...box(pen, page, mark, place.top, place.size, `${colour}22`));
  pen.setLineDash([]);
  pen.lineWidth = 1;
  tag(pen, page, text, mark.onset, place.top - 5, "white", colour);
}

export function drawMarks(pen, page, judged) {
  for (const place of judged.unmarked.filter((each) => each.label)) {
    const text = `missed: ${data.labels[place.label].name}, ${lasting(place)}`;
    drawMark(pen, page, place, text, COLOURS[place.unmarked.outcome], [5, 3]);
  }
  for (const mark of work.marks) {
    const outcome = judged.marks.get(mark)?.outcome;
    const text = `${SIGNS[outcome] ?? ""} ${data.labels[mark.label].name}, ${lasting(mark)}`.trim();
    drawMark(pen, page, mark, text, COLOURS[outcome ?? "plain"]);
  }
}

// Each scorer has a bar of their own colour within the lane.
export function drawScorers(pen, page) {
  data.scorers.forEach((scorer, row) => {
    for (const event of scorer.events.filter((each) => overlap(each, page) >= 0)) {
      const place = laneOfMark(page, event);
      if (!place) continue;
      const height = Math.min(place.size / data.scorers.length, 13);
      const [left, top, width] = box(pen, page, event, place.top + row * height, height - 1, `${scorer.colour}55`);
      const [name, x] = [data.labels[event.label].name, Math.max(left, 0) + 2];
      const fits = left + width - x > pen.measureText(name).width;
      if (height >= 9) write(pen, name, fits ? x : left + width + 2, top + height / 2, scorer.colour);
    }
  });
}

export function drawDrag(pen, page) {
  if (!passing.drag) return;
  const place = page.laneFor([passing.drag.role]);
  const samples = samplesIn(place.lane, passing.drag.onset, passing.drag.end).filter((value) => value !== BLANK);
  const swing = samples.reduce((a, b) => Math.max(a, b), BLANK) - samples.reduce((a, b) => Math.min(a, b), -BLANK);
  const microvolts = Math.round((swing * place.lane.microvolts) / data.stepsInLane);
  const text = lasting(passing.drag) + (microvolts > 0 ? `, ${microvolts} µV peak to peak` : "");
  box(pen, page, passing.drag, page.top, page.bottom - page.top, `${COLOURS.plain}18`);
  box(pen, page, passing.drag, place.top, place.size, `${COLOURS.plain}30`);
  tag(pen, page, text, passing.drag.onset, place.top, "white", COLOURS.plain);
}
