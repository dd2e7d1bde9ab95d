// What the terminal shows: reports, notes and the progress bar.
import type { Progress } from "../core/runtime/engine";

/** Text without control characters, so that a file's own words cannot drive the terminal. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, "?");

export function tell(notes: string[]): void {
  for (const note of notes) console.error(`mesoscope: ${plain(note)}`);
}

export type Line = [name: string, text: string | undefined | false];

/** A title over named lines. Lines with nothing to say are left out. */
export const reportLines = (title: string, lines: Line[]): string =>
  [title, ...lines.flatMap(([name, text]) => (text ? `  ${name.padEnd(10)} ${text}` : []))].map(plain).join("\n");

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
