import { afterEach, expect, test, vi } from "vitest";
import { limitMemory, memoryLimit } from "../../src/core/solvers/cost";
import { fitToDevice, fitToWorkerName, workerName } from "../../src/workers/browser/device";

afterEach(() => {
  limitMemory(Infinity);
  vi.unstubAllGlobals();
});

test.each([
  ["a Mac", "(Macintosh; Intel Mac OS X 10_15_7)", 0, undefined, 3e9],
  ["a laptop with a touch screen", "(Windows NT 10.0; Win64; x64)", 10, 16, 3e9],
  ["a Chromebook", "(X11; CrOS x86_64 14541.0.0)", 0, 4, 1.5e9],
  ["an iPad", "(Macintosh; Intel Mac OS X 10_15_7)", 5, undefined, 1e9],
  ["an iPhone", "(iPhone; CPU iPhone OS 18_5 like Mac OS X)", 5, undefined, 1e9],
  ["a small Android phone", "(Linux; Android 10; K)", 5, 2, 0.75e9],
])(
  "the page on %s sets its memory limit, and hands it to its workers",
  (_, system, maxTouchPoints, deviceMemory, bytes) => {
    vi.stubGlobal("navigator", { userAgent: `Mozilla/5.0 ${system}`, maxTouchPoints, deviceMemory });
    fitToDevice();
    expect(memoryLimit()).toBe(bytes);
    vi.stubGlobal("self", { name: workerName() });
    limitMemory(1);
    fitToWorkerName();
    expect(memoryLimit()).toBe(bytes);
  },
);
