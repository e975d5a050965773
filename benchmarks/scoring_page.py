"""The size of a 200-epoch exercise with the full montage, and how long it takes to turn a page."""

import runpy
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from epochal.fixtures import synthesize, typical_night
from epochal.qa import make_exercise
from epochal.reports import save

FRAME_MILLISECONDS = 1000 / 60
# From the key press until the canvas has been rasterised, which reading a pixel of it forces.
TURNS = """async () => {
  const times = [];
  for (let turn = 0; turn < 60; turn++) {
    await new Promise(requestAnimationFrame);
    const started = performance.now();
    const key = turn < 30 ? "ArrowRight" : "ArrowLeft";
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    copy.drawImage(document.getElementById("traces"), 0, 0);
    copy.getImageData(0, 0, 1, 1);
    times.push(performance.now() - started);
  }
  return times;
}"""


def main() -> None:
    browser = runpy.run_path(str(Path(__file__).parent.parent / "tests" / "browser.py"))
    night = synthesize(replace(typical_night(1), rate=256, noise=2))
    with tempfile.TemporaryDirectory() as scratch, browser["launched"]() as chromium:
        path = save(make_exercise(night.recording, night.truth), Path(scratch) / "exercise.html").path
        print(f"200 epochs, {len(night.recording.channels)} channels at 256 Hz: {path.stat().st_size / 1e6:.1f} MB")
        screen = browser["Screen"](chromium, path, (1920, 1080))
        screen.press(*["ArrowRight"] * 20)
        for seconds in (30, 120, 300):
            screen.page.click(f"[data-seconds='{seconds}']")
            median, slowest = np.percentile(screen.page.evaluate(TURNS), (50, 100))
            frames = median / FRAME_MILLISECONDS
            print(f"{seconds} s view: median {median:.0f} ms ({frames:.1f} frames), slowest {slowest:.0f} ms")


if __name__ == "__main__":
    main()
