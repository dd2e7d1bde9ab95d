import { expect, test } from "vitest";
import { TASKS, taskNamed } from "../../src/core/study/catalogue/tasks";

test("a worker finds every task of every method by its name", async () => {
  const modules = Object.values(
    import.meta.glob("../../src/core/{solvers,multiscale,estimators,methods}/**/*.ts", { eager: true }),
  );
  const tasks = new Set(modules.flatMap(Object.values).filter((value) => value?.name && value.label && value.run));
  expect([...tasks].map(({ name }) => name).sort()).toEqual(Object.keys(TASKS).sort());
  for (const task of tasks) expect(await taskNamed(task.name)).toBe(task);
});
