// The work as a native scored file.

import { data, EPOCH, onsetOf, partOf } from "./data.js";
import { make } from "./panel.js";
import { stageAt, work } from "./state.js";

const rounded = (seconds) => Number(seconds.toFixed(3));

function csvText() {
  const stage = (epoch) => (partOf(epoch).given && !work.seen[epoch] ? "?" : stageAt(epoch));
  const epochs = Array.from({ length: data.epochs }, (_, epoch) => [rounded(onsetOf(epoch)), EPOCH, stage(epoch)]);
  const events = work.marks.map((mark) => [mark.onset, rounded(mark.end - mark.onset), mark.label]);
  const rows = [...epochs, ...events].sort((one, other) => one[0] - other[0]);
  const lines = rows.map((row, index) => [...row, ...(index ? ["", "", ""] : [data.start, data.csvVersion, data.id])]);
  return `onset,duration,label,start,format_version,exercise\n${lines.map((each) => `${each.join(",")}\n`).join("")}`;
}

export function save() {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([csvText()], { type: "text/csv" }));
  link.download = `${data.id}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return link.download;
}
