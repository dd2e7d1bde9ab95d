// The loop over time steps. The caller says what happens within a step.
import type { Context, Step } from "../context";

/** What a time level holds, apart from its number and its time. */
export type Level = Omit<Step, "kind" | "index" | "time">;

/** Shows the first level, and then each that `advance` gives for the interval from `start` to `end`. Returns the last. */
export async function stepThrough<Own extends Level>(
  { endTime, steps }: { endTime: number; steps: number },
  context: Pick<Context, "show" | "pause" | "online" | "announce">,
  first: Own,
  advance: (index: number, start: number, end: number) => Own | Promise<Own>,
): Promise<Own> {
  const timeAt = (index: number) => (index * endTime) / steps;
  let level = first;
  context.show({ kind: "time", index: 0, time: 0, ...level });
  for (let index = 1; index <= steps; index++) {
    await context.pause();
    level = await context.online(() => advance(index, timeAt(index - 1), timeAt(index)));
    context.show({ kind: "time", index, time: timeAt(index), ...level });
    context.announce("Time steps", index, steps);
  }
  return level;
}
