// Where each lane and each second lies on the canvas.

import { clamp, data, element } from "./data.js";
import { screenState, view } from "./state.js";

export const ROW = 16;
const AXIS = 16;

export function surface(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio];
  canvas.width = Math.round(width * ratio);
  canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

export function measure() {
  const { clientWidth: width, clientHeight: height } = element("traces");
  const shown = view();
  const top = ROW * Math.max(data.scorers.length, 1) + 4;
  const chosen = data.lanes.filter((lane) => lane.montages.includes(screenState.montage));
  const unit = (height - top - AXIS) / chosen.reduce((sum, lane) => sum + lane.weight, 0);
  let reached = top;
  const lanes = chosen.map((lane) => {
    const size = lane.weight * unit;
    reached += size;
    return { lane, top: reached - size, size, middle: reached - size / 2, gain: screenState.gains[lane.role] ?? 1 };
  });
  return {
    ...shown,
    width,
    top,
    bottom: reached,
    lanes,
    x: (time) => ((time - shown.onset) / shown.seconds) * width,
    time: (x) => clamp(shown.onset + (x / width) * shown.seconds, shown.onset, shown.end),
    laneAt: (y) => lanes.find((each) => y < each.top + each.size) ?? lanes.at(-1),
    laneFor: (roles) => roles.map((role) => lanes.find((each) => each.lane.role === role)).find(Boolean),
  };
}

export function samplesIn(lane, onset, end) {
  const [first, stop] = [onset, end].map((time) => Math.max(Math.round((time - data.origin) * lane.rate), 0));
  return lane.samples.subarray(first, stop);
}
