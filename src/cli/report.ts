// Reports and notes for the terminal.
/** Text without control characters, so that a file's own words cannot drive the terminal. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, "?");

export function tell(notes: string[]): void {
  for (const note of notes) console.error(`mesoscope: ${plain(note)}`);
}

export type Line = [name: string, text: string | undefined | false];

/** A title over named lines. Lines with nothing to say are left out. */
export const reportLines = (title: string, lines: Line[]): string =>
  [title, ...lines.flatMap(([name, text]) => (text ? `  ${name.padEnd(10)} ${text}` : []))].map(plain).join("\n");
