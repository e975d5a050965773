// The hypnogram strip.

import { data, EPOCH, element } from "./data.js";
import { surface } from "./layout.js";
import { COLOURS } from "./marks.js";
import { stageAt, work } from "./state.js";
import { line } from "./traces.js";

const LEVELS = { W: 0, R: 1, N1: 2, N: 3, N2: 3, N3: 4 };
const levelOf = (stage) => 5.5 + 10 * LEVELS[stage];

export function drawStrip(page, verdicts) {
  const { pen, width, height } = surface(element("strip"));
  const step = width / data.epochs;
  const x = (time) => ((time - data.origin) / EPOCH) * step;
  pen.fillStyle = "#c3d6f2";
  pen.fillRect(page.first * step, 0, Math.max(page.count * step, 2), height);
  const rows = ["W", "R", "N1", "N2", "N3"].map((stage) => [0, levelOf(stage), width, levelOf(stage)]);
  line(pen, "#e4e8ec", rows);
  const cases = data.parts.slice(1).map((part) => [part.first * step, 0, part.first * step, height]);
  line(pen, "#8893a0", cases);
  const stages = Array.from({ length: data.epochs }, (_, epoch) => data.scorers[0]?.stages[epoch] ?? stageAt(epoch));
  stages.forEach((stage, epoch) => {
    if (!(stage in LEVELS)) return;
    const [left, y] = [epoch * step, levelOf(stage)];
    pen.fillStyle = stage === "R" ? COLOURS.wrong : "#1b2a38";
    pen.fillRect(left, y - 1.5, step + 0.3, 3);
    if (stages[epoch - 1] in LEVELS) line(pen, "#1b2a38", [[left, levelOf(stages[epoch - 1]), left, y]]);
  });
  const misses = verdicts.filter((each) => each.verdict.outcome === "wrong");
  for (const [items, colour] of [
    [work.marks, COLOURS.plain],
    [[...misses, ...data.stops], COLOURS.wrong],
  ]) {
    pen.fillStyle = colour;
    for (const each of items) pen.fillRect(x(each.onset), height - 7, 3, 7);
  }
}
