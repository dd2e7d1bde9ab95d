import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const inRepository = (path) => new URL(`../${path}`, import.meta.url);

test("every path that the architecture page names is there", () => {
  const page = readFileSync(inRepository("docs/architecture.md"), "utf8");
  const paths = [...page.matchAll(/(?<=[` ])[a-z]+\/[\w./-]*(?=[`,\n])/g)].map(([path]) => path);
  expect(paths.length).toBeGreaterThan(100);
  expect(paths.filter((path) => ![path, `src/core/${path}`].some((own) => existsSync(inRepository(own))))).toEqual([]);
});
