import type { Runner, Task } from "./runner";
/** Runs a task on the inputs that are given. Each output stands at its input's index. */
export async function mapSome<Input, Output>(runner: Runner, task: Task<Input, Output>, inputs: (Input | undefined)[]) {
  const given = inputs.filter((input) => input !== undefined);
  const outputs = await runner.map(task, given);
  let next = 0;
  return inputs.map((input) => (input === undefined ? undefined : outputs[next++]));
}
