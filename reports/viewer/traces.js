// The grid and the signals.

import { BLANK, clamp, clock, data, EPOCH } from "./data.js";
import { samplesIn } from "./layout.js";

export function line(pen, colour, points, dashes = []) {
  pen.strokeStyle = colour;
  pen.setLineDash(dashes);
  pen.beginPath();
  for (const [x1, y1, x2, y2] of points) {
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
  }
  pen.stroke();
  pen.setLineDash([]);
}

export function write(pen, text, x, y, colour, align = "left") {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

export function drawGrid(pen, page) {
  const [minor, major] = page.seconds <= EPOCH ? [1, 5] : [page.seconds <= 180 ? 5 : 10, EPOCH];
  for (let second = 0; second <= page.end - page.onset; second += minor) {
    const x = Math.round(page.x(page.onset + second)) + 0.5;
    const colour = second % EPOCH === 0 ? "#8893a0" : second % major === 0 ? "#ccd3da" : "#edf0f3";
    line(pen, colour, [[x, second % EPOCH ? page.top : 0, x, page.bottom]]);
    if (second % major === 0) write(pen, clock(page.onset + second + 0.001), x + 2, page.bottom + 9, "#56616d");
  }
}

export function drawLane(pen, page, place) {
  const { lane } = place;
  const samples = samplesIn(lane, page.onset, page.end + 1 / lane.rate);
  const y = lane.trend ? trendScale(place, samples) : waveScale(place);
  if (lane.guide) {
    const guides = [-lane.guide, lane.guide].map((value) => [0, y(value), page.width, y(value)]);
    line(pen, "#dd8f80", guides, [2, 4]);
  }
  const step = page.width / page.seconds / lane.rate;
  pen.strokeStyle = lane.colour;
  pen.beginPath();
  (step < 0.25 ? envelope : curve)(pen, samples, step, y);
  pen.stroke();
  if (lane.trend) drawValues(pen, samples, step, y, lane.colour);
}

function waveScale({ lane, middle, size, gain }) {
  const scale = ((lane.negativeUp ? 1 : -1) * size * gain) / data.stepsInLane;
  return (value) => middle + clamp(value * scale, -1.6 * size, 1.6 * size);
}

// A trend is in tenths of its unit, and fills its lane on each page.
function trendScale({ top, size, gain }, samples) {
  const known = samples.filter((value) => value !== BLANK);
  const high = known.reduce((most, value) => Math.max(most, value), 0);
  const low = known.reduce((least, value) => Math.min(least, value), high - 80);
  return (value) => top + 4 + Math.min((gain * (high - value)) / (high - low), 1.2) * (size - 20);
}

function curve(pen, samples, step, y) {
  samples.forEach((value, index) => {
    if (value === BLANK) return;
    if (index && samples[index - 1] !== BLANK) pen.lineTo(index * step, y(value));
    else pen.moveTo(index * step, y(value));
  });
}

// Where many samples share a pixel, their lowest and highest stand for them.
function envelope(pen, samples, step, y) {
  for (let x = 0; x < samples.length * step; x++) {
    let [low, high] = [Infinity, -Infinity];
    for (let index = Math.floor(x / step); index <= (x + 1) / step && index < samples.length; index++) {
      if (samples[index] === BLANK) continue;
      low = Math.min(low, samples[index]);
      high = Math.max(high, samples[index]);
    }
    if (low > high) continue;
    const ends = [y(low), y(high)];
    pen.moveTo(x + 0.5, Math.min(...ends) - 0.4);
    pen.lineTo(x + 0.5, Math.max(...ends) + 0.4);
  }
}

// Each stretch shows its lowest value, so that no nadir falls between two numbers.
function drawValues(pen, samples, step, y, colour) {
  const stride = Math.max(Math.round(44 / step), 1);
  for (let first = 0; first < samples.length; first += stride) {
    const known = samples.subarray(first, first + stride).filter((value) => value !== BLANK);
    if (!known.length) continue;
    const lowest = Math.min(...known);
    write(pen, `${Math.round(lowest / 10)}`, (first + stride / 2) * step, y(lowest) + 9, colour, "center");
  }
}
