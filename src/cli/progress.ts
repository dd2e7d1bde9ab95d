// The progress bar.
import type { Progress } from "../core/runtime/engine";

const WIDTH = 24;

/** A bar on standard error, drawn only when that is a terminal. */
export function showProgress({ stage, done, total }: Progress): void {
  if (!process.stderr.isTTY) return;
  const bar = total ? `[${"#".repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, ".")}] ${done}/${total} ` : "";
  process.stderr.write(`\r\x1b[K${(bar + stage).slice(0, (process.stderr.columns || 80) - 1)}`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
}
