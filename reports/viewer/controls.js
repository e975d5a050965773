// The keyboard and the mouse.

import { ACTIONS, addMark, giveStage, select, turnTo } from "./actions.js";
import { clamp, data, element } from "./data.js";
import { measure } from "./layout.js";
import { laneOfMark } from "./marks.js";
import { make } from "./panel.js";
import { passing, screenState, work } from "./state.js";

const STAGE_KEYS = { 0: "W", 1: "N1", 2: "N2", 3: "N3", 4: "R", 5: "R" };
const MOVING_KEYS = {
  arrowleft: "previous",
  arrowright: "next",
  " ": "next",
  pageup: "previousPage",
  pagedown: "nextPage",
  home: "first",
  end: "last",
  v: "nextView",
};
const SCORING_KEYS = { enter: "check", z: "undo", delete: "remove", backspace: "remove", s: "save" };
const REVIEW_KEYS = { n: "nextStop", enter: "nextStop", p: "previousStop" };
const SHORTEST_DRAG_PIXELS = 3;

function closeMenu() {
  element("menu").hidden = true;
  passing.drag = null;
}

function openMenu(labels, event) {
  const menu = element("menu");
  const buttons = labels.map((label) => {
    const button = make("button", data.labels[label].name);
    button.prepend(make("kbd", data.labels[label].key.toUpperCase()));
    Object.assign(button.dataset, { label, key: data.labels[label].key });
    return button;
  });
  menu.replaceChildren(...buttons);
  menu.hidden = false;
  menu.style.left = `${Math.min(event.clientX + 6, window.innerWidth - menu.offsetWidth - 4)}px`;
  menu.style.top = `${Math.min(event.clientY + 6, window.innerHeight - menu.offsetHeight - 4)}px`;
}

function onKey(event) {
  const name = event.key.toLowerCase();
  if (event.altKey || ((event.ctrlKey || event.metaKey) && !"zs".includes(name))) return false;
  if (passing.drag) {
    const chosen = [...element("menu").children].find((button) => button.dataset.key === name);
    if (chosen && !element("menu").hidden) addMark(passing.drag, chosen.dataset.label);
    if (chosen || name === "escape") closeMenu();
    return true;
  }
  if (event.target instanceof HTMLButtonElement && [" ", "enter"].includes(name)) return false;
  const action = { ...MOVING_KEYS, ...(data.mode === "review" ? REVIEW_KEYS : SCORING_KEYS) }[name];
  if (action) ACTIONS[action]();
  else if (name in STAGE_KEYS) giveStage(STAGE_KEYS[name]);
  return Boolean(action) || name in STAGE_KEYS;
}

function onButton(button) {
  const { action, seconds, montage, stage, label, gain, role } = button.dataset;
  if (label) addMark(passing.drag, label);
  closeMenu();
  if (action) ACTIONS[action]();
  if (stage) giveStage(stage);
  if (seconds) screenState.seconds = Number(seconds);
  if (montage) screenState.montage = montage;
  if (gain) screenState.gains[role] = clamp((screenState.gains[role] ?? 1) * Math.SQRT2 ** Number(gain), 1 / 16, 16);
}

function endDrag(event, page) {
  const drag = passing.drag;
  const place = page.laneFor([drag.role]);
  const labels = page.part.labels.filter((label) => place.lane.groups.includes(data.labels[label].group));
  if (page.x(drag.end) - page.x(drag.onset) < SHORTEST_DRAG_PIXELS) {
    const isHit = (mark) =>
      laneOfMark(page, mark) === place && drag.from > mark.onset - 0.3 && drag.from < mark.end + 0.3;
    if (data.mode !== "review") select(work.marks.findLast(isHit) ?? null);
  } else if (labels.length > 1 && !event.shiftKey) return openMenu(labels, event);
  else if (labels.length && !event.shiftKey) addMark(drag, labels[0]);
  closeMenu();
}

function listenToDrags(update) {
  const canvas = element("traces");
  const isDragging = () => passing.drag && element("menu").hidden;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    const page = measure();
    const from = page.time(event.offsetX);
    closeMenu();
    passing.drag = { from, onset: from, end: from, role: page.laneAt(event.offsetY).lane.role };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!isDragging()) return;
    const times = [passing.drag.from, measure().time(event.offsetX)];
    Object.assign(passing.drag, { onset: Math.min(...times), end: Math.max(...times) });
    update();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (isDragging()) endDrag(event, measure());
    update();
  });
  canvas.addEventListener("pointercancel", closeMenu);
}

export function listen(update) {
  listenToDrags(update);
  document.addEventListener("keydown", (event) => {
    if (!onKey(event)) return;
    event.preventDefault();
    update();
  });
  document.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (event.detail) document.activeElement.blur(); // or the next space would press it again
    if (button) onButton(button);
    if (button) update();
  });
  element("strip").addEventListener("click", (event) => {
    closeMenu();
    turnTo(Math.floor((event.offsetX / event.target.clientWidth) * data.epochs));
    update();
  });
}
