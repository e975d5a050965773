// Start the page, and draw it.

import { stepStops, turnTo } from "./actions.js";
import { listen } from "./controls.js";
import { data, element, unpack } from "./data.js";
import { measure, surface } from "./layout.js";
import { drawDrag, drawEvidence, drawMarks, drawScorers, drawStages } from "./marks.js";
import { drawCards, drawHeader, drawLabels } from "./panel.js";
import { followOtherTabs, keep, restore, screenState, view, work } from "./state.js";
import { drawStrip } from "./strip.js";
import { drawGrid, drawLane } from "./traces.js";
import { everyVerdict, onEvents } from "./verdicts.js";

function draw() {
  const verdicts = everyVerdict();
  drawHeader(view(), verdicts);
  drawCards();
  const page = measure();
  const { pen } = surface(element("traces"));
  drawStages(pen, page);
  drawEvidence(pen, page, false);
  drawGrid(pen, page);
  pen.lineWidth = 1 / window.devicePixelRatio; // a line of one device pixel is by far the quickest to draw
  for (const place of page.lanes) drawLane(pen, page, place);
  pen.lineWidth = 1;
  drawScorers(pen, page);
  drawMarks(pen, page, onEvents());
  drawEvidence(pen, page, true);
  drawDrag(pen, page);
  drawStrip(page, verdicts);
  drawLabels(page);
}

function update() {
  const { first, count } = view();
  for (let epoch = first; epoch < first + count; epoch++) work.seen[epoch] = true;
  keep();
  draw();
}

async function start() {
  await Promise.all(data.lanes.map(unpack));
  restore();
  turnTo(screenState.epoch);
  stepStops(0);
  listen(update);
  followOtherTabs(draw);
  window.addEventListener("resize", draw);
  update();
  element("loading").remove();
}

start();
