// What Python put in the page. Times are seconds; an epoch goes by its index.

const embedded = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");

export const EPOCH = 30;
export const BLANK = -32768;
export const data = embedded("data");
export const key = embedded("key");
export const element = (id) => document.getElementById(id);
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
export const onsetOf = (epoch) => data.origin + epoch * EPOCH;
export const epochAt = (time) => clamp(Math.floor((time - data.origin) / EPOCH + 1e-6), 0, data.epochs - 1);
export const partOf = (epoch) => data.parts.findLast((part) => part.first <= epoch);
export const overlap = (one, other) => Math.min(one.end, other.end) - Math.max(one.onset, other.onset);

export function clock(time) {
  const second = Math.floor((((data.startSecond + time) % 86400) + 86400) % 86400);
  return [second / 3600, (second / 60) % 60, second % 60].map((n) => `${Math.floor(n)}`.padStart(2, "0")).join(":");
}

// A lane is stored as deflated differences: all the low bytes, and then all the high ones.
export async function unpack(lane) {
  const text = atob(element(`signal-${lane.role}`).textContent);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const samples = new Int16Array(bytes.length / 2);
  for (let index = 0; index < samples.length; index++) {
    const zigzag = bytes[index] | (bytes[samples.length + index] << 8);
    samples[index] = (index ? samples[index - 1] : 0) + ((zigzag >>> 1) ^ -(zigzag & 1));
  }
  lane.samples = samples;
}
