import { existsSync, mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectNear } from "../support";
import { workplace } from "./support";

const { path, run } = workplace();
const json = (...args) => {
  const { status, stdout, stderr } = run(...args, "--json");
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
};

// Two slabs of 4 × 6 cells. In the second, row j has κ = j + 1.
writeFileSync(path("perm"), Array.from({ length: 48 }, (_, k) => (k < 24 ? 0.5 : Math.floor(k / 4) - 5)).join("\r\n"));
writeFileSync(path("signed.csv"), "1,5;-2,5\n0,5;3,5\n");
// A strip of two unit squares, the right one clockwise, with named ends.
writeFileSync(
  path("strip.msh"),
  `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n1 1 "in let"\n1 2 "out"\n2 4 "rock"\n$EndPhysicalNames
$Nodes\n6\n1 5 0 0\n2 6 0 0\n3 7 0 0\n4 5 1 0\n5 6 1 0\n6 7 1 0\n$EndNodes
$Elements\n5\n1 1 2 1 1 1 4\n2 1 2 2 2 3 6\n3 2 2 3 1 1 2 5\n4 2 2 3 1 1 5 4\n5 3 2 4 2 2 5 6 3\n$EndElements\n`,
);
writeFileSync(path("vast"), "");
truncateSync(path("vast"), 3e8);

test("info gives a list's facts, a slice's, and a mesh's", () => {
  expect(json("info", "perm")).toMatchObject({ kind: "grid", shape: [48], min: 0.5, max: 6, mean: 2 });
  expect(json("info", "perm", "--shape", "4x6x2", "--slice", "1")).toMatchObject({ shape: [4, 6], min: 1, mean: 3.5 });
  expect(json("info", "strip.msh")).toMatchObject({ kind: "mesh", vertices: 6, cells: 3, area: 2, holes: 0 });
  expect(run("info", "strip.msh").stdout).toMatch(/line group in let: 1 line/);
});

test("an imported slab conducts as its rows in series do", () => {
  expect(run("import", "perm", "--shape", "4x6x2", "--slice", "1", "--flow", "up", "--out", "slab.json").status).toBe(
    0,
  );
  expectNear(json("solve", "slab.json").reference.energy ** 2, 4 / (1 + 1 / 2 + 1 / 3 + 1 / 4 + 1 / 5 + 1 / 6), 1e-12);
});

test("a mesh's groups take coefficients and conditions", () => {
  const groups = ["--group", "rock=4", "--boundary", "in let=neumann:2", "--boundary", "out=dirichlet:0"];
  expect(run("import", "strip.msh", "--as", "mesh", "--flow", "right", ...groups, "--out", "strip.json").status).toBe(
    0,
  );
  expectNear(json("solve", "strip.json").reference.energy ** 2, 2 ** 2 * (1 + 1 / 4), 1e-12);
});

test("--out exports by its extension, and check reads the exports back", () => {
  const { errors } = json("solve", "small.json", "--out", "u.csv");
  expect(readFileSync(path("u.csv"), "utf8").trim().split("\n")).toHaveLength(17 * 17 + 1);
  expectNear(json("check", "small.json", "u.csv", "--array", "solution").errors.energy, errors.energy, 1e-9);
  json("solve", "small.json", "--out", "system.mtx");
  const own = json("check", "small.json", "system.basis.mtx", "--cell", "1,2");
  expect(own.columns).toEqual([27, 28, 29]);
  expect(own.largestAngle).toBeLessThan(1e-5);
  expect(
    json("check", "small.json", "system.basis.mtx", "--cell", "1,2", "--set", "method.layers=0").largestAngle,
  ).toBeGreaterThan(10);
  json("inspect", "small.json", "--cell", "1,2", "--out", "cell.mtx");
  expect(["cell.mtx", "cell.eigenvectors.mtx", "cell.patch-basis.mtx"].map((name) => existsSync(path(name)))).toEqual([
    true,
    true,
    true,
  ]);
});

test("check names the order that it took and a tie, but not for a file that it refuses", () => {
  json("solve", "small.json", "--out", "own.mtx");
  // 1 + xy is symmetric about the diagonal.
  expect(run("check", "small.json", "own.solution.mtx").stderr).toMatch(/"rows", the nearest.*a tie with columns\./);
  const { status, stderr } = run("check", "small.json", "own.basis.mtx");
  expect([status, stderr.includes("Took")]).toEqual([2, false]);
});

test("import says when the flow asked for cannot happen", () => {
  writeFileSync(path("wall.txt"), "1.5 1\n0 0\n1 1\n");
  expect(run("import", "wall.txt", "--flow", "up").stderr).toMatch(/Nothing flows/);
  expect(run("import", "wall.txt", "--flow", "right").stderr).not.toMatch(/Nothing flows/);
});

test("import poses Stokes flow, and slits have the permeability of Poiseuille flow", () => {
  // A slit of width w across the unit square adds w³/12, and these are 1/4 and 1/2 wide.
  const row = (value) => `${Array(4).fill(value).join(" ")}\n`;
  writeFileSync(path("slit.txt"), [0, 1, 0, 0].map(row).join(""));
  const posed = (flow) => run("import", "slit.txt", "--phases", "1,hole", "--flow", flow, "--out", "slit.json");
  expect(posed("stokes-up").stderr).toMatch(/Nothing flows.*other direction/);
  expect(run("solve", "slit.json").stdout).toMatch(/errors +l2 [^%]*, pressure \S+%/);
  expect(posed("stokes-right").stderr).not.toMatch(/Nothing flows/);
  expect(JSON.parse(run("solve", "slit.json", "--json").stdout).reference.flow.permeability).toBeCloseTo(
    (1 / 64 + 1 / 8) / 12,
    10,
  );
});

test.each([
  [["import", "perm"], /--shape.*8x6/],
  [["import", "perm", "--shape", "5x5"], /25 cells, but the file has 48 values/],
  [["import", "signed.csv"], /from -2\.5 to 3\.5, and κ cannot be negative/],
  [["import", "signed.csv", "--as", "mesh"], /import it --as coefficient or perforations/],
  [["import", "strip.msh", "--group", "rok=2"], /Did you mean "rock"/],
  [["import", "strip.msh", "--transpose"], /does not apply to a mesh/],
  [["import", "vast"], /limit of 256 MB/],
  [["check", "small.json", "perm"], /289 \(all nodes\)/],
  [["solve", "small.json", "small.json", "--out", "kept.vtu"], /exports one scene/],
])("%j exits with 2, and leaves its output alone", (args, message) => {
  writeFileSync(path("kept"), "mine");
  const { status, stderr } = run(...args, ...(args[0] === "import" ? ["--out", "kept"] : []));
  expect([status, readFileSync(path("kept"), "utf8")]).toEqual([2, "mine"]);
  expect(stderr).toMatch(message);
});

test("a deck includes files beside or below it, and no others", () => {
  mkdirSync(path("case/Grid"), { recursive: true });
  const perm = "PERMX\n4*100 /\nPERMY\n4*2 /";
  for (const name of ["outside.inc", "case/Grid/Perm.inc"]) writeFileSync(path(name), perm);
  symlinkSync(path("outside.inc"), path("case/link.inc"));
  symlinkSync(path("."), path("case/up"));
  const including = (name) => {
    writeFileSync(
      path("case/a.data"),
      `RUNSPEC\nDIMENS\n2 2 1 /\nFIELD\nGRID\nDXV\n10 20 /\nDYV\n2*5 /\nINCLUDE\n'${name}' /`,
    );
    return run("import", "case/a.data", "--flow", "up", "--out", "deck.json");
  };
  for (const name of ["../outside.inc", path("outside.inc"), "link.inc", "up/outside.inc", "Grid", "a.data/x"])
    expect(including(name)).toMatchObject({ status: 2, stderr: expect.stringContaining(`needs the file "${name}"`) });
  expect(including(".\\GRID\\PERM.INC").status).toBe(0);
  expect(JSON.parse(readFileSync(path("deck.json"))).domain).toEqual({ size: [30, 10], unit: "ft" });
  expectNear(json("solve", "deck.json").reference.energy ** 2, (2 * 30) / 10, 1e-12);
  expect(run("import", "case/a.data", "--out", "case/Grid/Perm.inc").stderr).toMatch(/would overwrite/);
  expect(JSON.parse(run("import", "case/a.data", "--isotropic").stdout).medium.grid.valuesY).toBeUndefined();
});

test("a wrapped list and raw values ask for their shape, and take it", () => {
  writeFileSync(path("wrapped.dat"), "1.5 2 3 4 5 6\n".repeat(40));
  expect(run("import", "wrapped.dat").stderr).toMatch(/240 values, 6 to a line, without their shape.*give 40x6/);
  const cellsOf = (...args) => JSON.parse(run("import", ...args).stdout).mesh.fine;
  expect([cellsOf("wrapped.dat", "--shape", "20x12"), cellsOf("wrapped.dat", "--shape", "40x6")]).toEqual([
    [20, 12],
    [6, 40],
  ]);
  writeFileSync(path("scan"), Uint8Array.of(9, 9, 0, 1, 0, 2, 1, 0, 0, 4));
  expect(run("info", "scan").stderr).toMatch(/--shape and --type/);
  const layout = ["--shape", "2x2", "--type", "uint16", "--endian", "big", "--offset", "2"];
  expect(json("info", "scan", ...layout)).toMatchObject({ shape: [2, 2], min: 1, max: 256 });
});
