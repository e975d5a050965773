// The words around the traces. Everything is set as text, never as markup.

import { clock, data, element, key, onsetOf } from "./data.js";
import { ROW } from "./layout.js";
import { SIGNS } from "./marks.js";
import { passing, screenState, work } from "./state.js";

const HEADINGS = { right: "Right", close: "Not counted", wrong: "Not right" };

export function make(name, text = "", className = "") {
  return Object.assign(document.createElement(name), { textContent: text, className });
}

export function cardFor(subject, verdict) {
  if (!verdict) return [];
  const heading = `${SIGNS[verdict.outcome]} ${subject}. ${HEADINGS[verdict.outcome]}.`;
  const rules = [...new Set([verdict.rule, verdict.topic])].filter((rule) => key.rules[rule]);
  const stated = rules.map((rule) => `${rule} (${key.rules[rule][0]}): ${key.rules[rule][1]}`);
  return [{ ...verdict, heading, stated }];
}

export function drawCards() {
  const cards = passing.cards.map((card) => {
    const node = make("div", "", `card ${card.outcome ?? ""}`);
    node.append(make("b", card.heading), ` ${card.text} `, make("i", card.outcome === "wrong" ? card.advice : ""));
    node.append(...(card.stated ?? []).map((text) => make("p", text)));
    return node;
  });
  element("cards").replaceChildren(...cards);
  element("task").hidden = cards.length > 0;
}

export function drawHeader(page, verdicts) {
  const last = data.firstNumber + data.epochs - 1;
  const number = data.parts.length > 1 ? `Case ${data.parts.indexOf(page.part) + 1} of ${data.parts.length} · ` : "";
  const epoch = `Epoch ${data.firstNumber + screenState.epoch} of ${last}`;
  element("where").textContent = `${number}${epoch} · ${clock(onsetOf(screenState.epoch) + 0.001)}`;
  element("task").textContent = page.part.task;
  element("note").textContent = page.part.note;
  element("tally").textContent = tally(verdicts);
  element("unkept").hidden = passing.isKept || data.mode === "review";
  for (const name of ["seconds", "montage"]) {
    for (const button of document.querySelectorAll(`[data-${name}]`)) {
      button.setAttribute("aria-pressed", button.dataset[name] === `${screenState[name]}`);
    }
  }
}

function tally(verdicts) {
  if (data.mode === "review") return `Disagreement ${screenState.stop + 1 || "–"} of ${data.stops.length}`;
  const count = (outcome) => verdicts.filter((each) => each.verdict.outcome === outcome).length;
  const staged = Object.values(work.stages).filter(Boolean).length;
  if (!key) return `${staged} staged · ${work.marks.length} marked`;
  return `✓ ${count("right")}  ✗ ${count("wrong")}  ≈ ${count("close")}`;
}

export function drawLabels(page) {
  const rows = data.scorers.map((scorer, row) => {
    const node = make("div", scorer.name, "scorer");
    Object.assign(node.style, { top: `${row * ROW}px`, color: scorer.colour });
    return node;
  });
  element("scorers").replaceChildren(...rows);
  for (const lane of data.lanes) {
    const node = element(`lane-${lane.role}`);
    const place = page.laneFor([lane.role]);
    node.hidden = !place;
    if (!place) continue;
    Object.assign(node.style, { top: `${place.top}px`, height: `${place.size}px`, color: lane.colour });
    const scale = lane.microvolts ? `${Math.round(lane.microvolts / place.gain)} µV` : `×${place.gain.toFixed(1)}`;
    Object.assign(node.querySelector("small"), { textContent: scale, hidden: place.size < 24 });
  }
}
