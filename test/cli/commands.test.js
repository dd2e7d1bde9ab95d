import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { expect, test } from "vitest";
import { expectNear, readCase } from "../support";
import { CLI, TWIN, workplace } from "./support";

const { run, path } = workplace();
const expected = readCase("expected");

test("solve prints a line of JSON per scene, and nothing else", () => {
  const { stdout, stderr, status } = run("solve", TWIN, "small.json", "--json", "--threads", "2");
  const [twin, small] = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([status, stderr]).toEqual([0, ""]);
  expectNear(twin.errors.energy, expected["twin-channels"].errors.energy, 1e-4);
  expect(Object.keys(twin.seconds)).toEqual(["fine", "offline", "online", "total", "cold"]);
  expect(small.dofs).toEqual({ fine: 225, coarse: 48 });
});

test("--set, --no-reference and --out work together, and the diagnosis is a warning", () => {
  expect(run("solve", TWIN, "--set", "method.modes=1", "--no-reference", "--json", "--out", "out.json").stdout).toBe(
    "",
  );
  const result = JSON.parse(readFileSync(path("out.json")));
  expect(result).toMatchObject({
    dofs: { coarse: 100 },
    warnings: [{ code: "mode-left-out" }, { code: "large-error" }],
  });
  expect([result.errors, result.reference, result.seconds.fine]).toEqual([undefined, undefined, undefined]);
});

test("the plain report offers a fix that can be pasted", () => {
  const flags = /fix .*?: (.*)/.exec(run("solve", TWIN, "--set", "method.modes=1").stdout)[1].split(" ");
  expect(run("solve", TWIN, "--set", "method.modes=1", ...flags).stdout).toMatch(/energy 3\.9[67]\d*%/);
});

test("inspect prints the inspector's numbers", () => {
  const { cell, eigenvalues, tailEnergy } = expected["twin-channels"].inspect;
  const found = JSON.parse(run("inspect", TWIN, "--cell", cell.join(), "--json").stdout);
  expectNear(found.eigenvalues[1], eigenvalues[1], 1e-5);
  expectNear(found.tailEnergy[2], tailEnergy[2], 1e-3);
  expect(run("inspect", "small.json", "--set", "method.type=gmsfem", "--node", "2,2").stdout).toMatch(
    /^4 +\S+ +kept\n5 +\S+ +left out$/m,
  );
});

writeFileSync(path("broken.json"), '{\n "mesh": {"refine" 3}}');

test.each([
  [[], /command is missing/],
  [["slove"], /Did you mean "solve"/],
  [["solve"], /file is missing/],
  [["solve", "nowhere.json"], /Cannot read nowhere\.json: there is no such file/],
  [["solve", "."], /it is a folder/],
  [["solve", "small.json", "broken.json"], /broken\.json: .*colon expected at line 2/],
  [["solve", "small.json", "--jsn"], /Did you mean "--json"/],
  [["solve", "small.json", "--threads", "0"], /--threads must be a whole number from 1/],
  [["solve", "small.json", "--set", "method.mode=2"], /Did you mean "modes"/],
  [["solve", "small.json", "--set", "medium.background=x-1"], /κ is -0\.9688 at/],
  [["solve", "small.json", "--set", "mesh.refine=100000"], /limit is 3 GB/],
  [["solve", "small.json", "--out", "small.json"], /would overwrite small.json/],
  [["inspect", "small.json", "--edge", "1,1,h"], /per coarse cell/],
  [["inspect", "small.json", "--cell", "9,9"], /no cell \(9, 9\)/],
  [["sweep", "small.json", "--vary", "method.layer=1,2"], /Did you mean "layers"/],
  [["sweep", "small.json", "--vary", "method.layers=1,2", "--shard", "0/2"], /i from 1 to n/],
])("%j exits with 2 and one message", (args, message) => {
  const { status, stdout, stderr } = run(...args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("serve gives the app and the scene on loopback, and nothing else", async () => {
  const server = spawn(process.execPath, [CLI, "serve", TWIN, "--port", "0"]);
  try {
    const { hostname, port } = new URL(String(await once(server.stdout, "data")));
    const statusOf = (target, headers) =>
      new Promise((resolve) =>
        get({ hostname, port, path: target, headers }, (response) => resolve(response.resume().statusCode)),
      );
    expect(hostname).toBe("127.0.0.1");
    expect(await (await fetch(`http://${hostname}:${port}/`)).text()).toContain("<title>Mesoscope");
    expect((await (await fetch(`http://${hostname}:${port}/scene.json`)).json()).method.modes).toBe(2);
    for (const outside of ["/../node/cli.js", "/%2e%2e/%2e%2e/package.json", "/assets/", "/%"])
      expect(await statusOf(outside)).toBe(404);
    expect(await statusOf("/scene.json", { host: "elsewhere.example" })).toBe(403);
    expect(run("serve", "--port", port).stderr).toMatch(/is in use/);
  } finally {
    server.kill();
  }
});
