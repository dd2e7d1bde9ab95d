import { describe, expect, test } from "vitest";
import { arrayNamed, layoutNote } from "../../../src/core/io/import/block";
import { interpret, usualMeaning } from "../../../src/core/io/import/meaning";
import { partOf } from "../../../src/core/io/import/part";
import { sceneOfBlock, sceneWithBlock, sealedNote, spansOf, usualCoarse } from "../../../src/core/io/import/scenes";
import { statisticsOf } from "../../../src/core/io/import/statistics";
import { readData } from "../../../src/core/io/read";
import { gridArray } from "../../../src/core/io/read/data";
import { placesIn } from "../../../src/core/scene/axes";
import { loadScene } from "../../../src/core/study/scene/load";
import { expectNear, solve } from "../../support";
import { folderOf } from "./read/folder";
import { firstArray, ramp } from "./read/support";

const volumeOf = (array, cut, choices) => partOf(array, { volume: true, ...cut }, choices);
const tabulated = (shape, formula) => placesIn(shape).map(formula);

function sceneOf(array, placement = {}, cut = {}, role = "coefficient") {
  const block = volumeOf(array, cut);
  const facts = statisticsOf(block.values);
  const meaning = usualMeaning(block, facts, array, role);
  return sceneOfBlock(block, meaning, interpret(block, facts, meaning), placement);
}

const flowIn = (array, drive, cut, role) =>
  solve(sceneOf(array, { drive, method: { type: "fine" } }, cut, role), { diagnose: false });

describe("every format lies on the axes as it says", () => {
  const SIDES = [0.5, 2, 8];
  const fromFixture = async (path, name) => {
    const [folder, file] = path.split("/");
    return arrayNamed((await folderOf(folder).open(file)).arrays, name);
  };

  const LAYOUTS = {
    "x, y, z": ([i, j, k]) => ramp([i, j, k]),
    "pages of pictures": ([i, j, k]) => ramp([k, 2 - j, i]),
  };
  test.each([
    ["data/cube.npy", "pages of pictures"],
    ["data/fortran-v2.npy", "pages of pictures"],
    ["data/zip64.npz", "pages of pictures", undefined, "b"],
    ["data/plain.mat", "pages of pictures", undefined, "k", 4],
    ["data/stack.tif", "pages of pictures"],
    ["volumes/hyperstack.tif", "pages of pictures", SIDES],
    ["volumes/ome.tif", "pages of pictures", SIDES],
    ["volumes/arrays.h5", "pages of pictures", SIDES, "rock/scan"],
    ["volumes/plain.mhd", "x, y, z", SIDES],
    ["volumes/mirrored.mha", "x, y, z", SIDES],
    ["volumes/packed.nrrd", "x, y, z", SIDES],
    ["vtk/image-base64-zlib.vti", "x, y, z", SIDES],
    ["vtk/voxels.vtk", "x, y, z", SIDES],
  ])("%s is %s", async (path, layout, spacing = undefined, name = undefined, factor = 1) => {
    const block = volumeOf(await fromFixture(path, name));
    expect([block.shape, block.spacing]).toEqual([[4, 3, 2], spacing]);
    expect([...block.values].map((value) => factor * value)).toEqual(tabulated([4, 3, 2], LAYOUTS[layout]));
  });

  test("unequal cells are divided, with their tensor, and MRST's depth runs downwards", async () => {
    const column = (i) => Math.min(i, 3);
    const rising = volumeOf(await fromFixture("vtk/graded.vtr"));
    expect(rising).toMatchObject({ shape: [6, 3, 2], spacing: SIDES, origin: [10, 20, 30] });
    expect([...rising.diagonal[2].values]).toEqual(tabulated([6, 3, 2], ([i, j, k]) => 3 * ramp([column(i), j, k])));
    const falling = volumeOf(await fromFixture("volumes/mrst.mat", "rock.perm"));
    expect([...falling.diagonal[1].values]).toEqual(
      tabulated([6, 3, 2], ([i, j, k]) => (`${[i, j, k]}` === "1,0,1" ? Number.NaN : 2 * ramp([column(i), j, 1 - k]))),
    );
  });

  const listed = tabulated([4, 3, 2], ramp);
  const rows = tabulated([4, 3, 2], (at) => `${at.map((i, d) => (i + 0.5) * SIDES[d])},${ramp(at)}`);
  test.each([
    ["GSLIB", `rock\n1 4 3 2 0.25 1 4 0.5 2 8\nk\n${listed.join("\n")}\n`],
    ["columns", `x,y,z,k\n${rows.toReversed().join("\n")}\n`],
  ])("%s", async (_, text) => {
    const block = volumeOf(arrayNamed((await readData(Buffer.from(text))).arrays));
    expect([block.shape, block.spacing, [...block.values]]).toEqual([[4, 3, 2], SIDES, listed]);
  });

  test("raw values and Octave's text", async () => {
    const [raw] = (await readData(Uint8Array.from(listed), { layout: { shape: [4, 3, 2], type: "u1" } })).arrays;
    expect([...volumeOf(raw).values]).toEqual(listed);
    const octave = await firstArray(`# name: k\n# type: matrix\n# ndims: 3\n 4 3 2\n${listed.join("\n")}\n`);
    expect([...volumeOf(octave, { axis: 2 }).values]).toEqual(tabulated([3, 4, 2], ([i, j, k]) => ramp([3 - j, i, k])));
  });
});

describe("a cut", () => {
  const stack = gridArray("rows", [5, 4, 6], Float64Array.from(tabulated([6, 4, 5], ([i, j, k]) => ramp([k, j, i]))));

  test.each([{}, { axis: 1 }, { axis: 2, transpose: true, flip: "x" }])("%o stacks the slices of that cut", (cut) => {
    const slices = Array.from({ length: stack.shape[cut.axis ?? 0] }, (_, slice) => partOf(stack, { ...cut, slice }));
    expect([...volumeOf(stack, cut).values]).toEqual(slices.flatMap(({ values }) => [...values]));
  });

  test("flips, then crops, then steps, and says which cells it kept", () => {
    const cut = { volume: true, flip: "z", crop: [1, 0, 0, 6, 3, 4], step: 2 };
    const expected = tabulated([3, 2, 2], ([i, j, k]) => ramp([4 - 2 * k, 3 - 2 * j, 1 + 2 * i]));
    expect([...partOf(stack, cut).values]).toEqual(expected);
    expect(layoutNote(stack, cut)).toMatch(/2 runs along x, 1 against y and 0 against z.*\[1:5, 1:4, 1:6\]/);
    expect(() => volumeOf(stack, { crop: [0, 0, 0, 6, 4, 6] })).toThrow("within 0,0,0,6,4,5");
    expect(() => volumeOf(gridArray("rows", [2, 3], new Uint8Array(6)))).toThrow(/flat \(2x3\)/);
  });
});

describe("a deck", () => {
  const deck = (more, sizes = "DXV\n4*10 /\nDYV\n3*5 /\nDZV\n1 3 /") =>
    firstArray(`DIMENS\n4 3 2 /\n${sizes}\nPERMX\n12*100 12*20 /\nPERMY\n12*7 12*3 /\nPERMZ\n12*1 12*6 /\n${more}\n`);

  test.each([
    ["right", (100 + 3 * 20) / 4],
    ["up", (7 + 3 * 3) / 4],
    ["front", 4 / (1 / 1 + 3 / 6)],
  ])("of two layers conducts to the %s as their mean says", async (drive, mean) => {
    expectNear((await flowIn(await deck(""), drive)).conductivity, mean, 1e-9);
  });

  test("has its first layer in front, and holes for its inactive cells", async () => {
    const array = await deck("ACTNUM\n0 23*1 /");
    const { shape, values, spacing } = volumeOf(array);
    expect([shape, spacing, values[0], values[36], values[37]]).toEqual([[4, 3, 4], [10, 5, 1], 20, Number.NaN, 100]);
    expectNear((await flowIn(array, "right")).porosity, 47 / 48, 1e-12);
  });

  test.each([
    ["MULTZ\n0.1 23*1 /", /MULTZ/, [1, 0, 0, 4, 3, 2]],
    ["MULTZ\n0.1 23*1 /", /MULTZ/, [0, 0, 1, 4, 3, 2]],
    ["MULTY\n12*1 0 11*1 /", /MULTY/, [0, 1, 0, 4, 3, 2]],
    ["TOPS\n100 3*101 100 3*101 100 3*101 /", /TOPS/, [1, 0, 0, 4, 3, 2]],
    ["EQUALS\nPERMZ 0 4 4 1 3 1 2 /\n/", /PERMZ is zero where PERMX is not, in 12 cells/, [0, 0, 0, 3, 3, 2]],
  ])("with %j is refused, but not in a crop that avoids it", async (more, cause, crop) => {
    const array = await deck(more);
    expect(() => sceneOf(array)).toThrow(cause);
    expect(sceneOf(array, {}, { crop }).mesh.fine).toHaveLength(3);
  });

  test.each([
    ["DXV\n4*10 /\nDYV\n3*5 /", /not along z/],
    ["DXV\n4*10 /\nDYV\n3*5 /\nDZ\n2 23*1 /", /DZ does not give/],
  ])("with the sizes %j needs a cell size", async (sizes, cause) => {
    const array = await deck("", sizes);
    expect(() => volumeOf(array)).toThrow(cause);
    expect(volumeOf(array, {}, { cellSize: true }).shape).toEqual([4, 3, 2]);
  });
});

describe("pores", () => {
  const pores = (shape, isPore) => ({
    ...gridArray("xyz", shape, Uint8Array.from(tabulated(shape, isPore))),
    content: "boolean",
  });
  const tube = pores([6, 4, 5], ([i, j]) => i > 2 && j === 1);

  test("a straight tube conducts its porosity, with a tortuosity of 1, and only along itself", async () => {
    const { conductivity, porosity, tortuosity } = await flowIn(tube, "front", {}, "perforations");
    for (const value of [conductivity, porosity, tortuosity / 8]) expectNear(value, 1 / 8, 1e-9);
    const block = volumeOf(tube);
    const spans = spansOf(block, block.values);
    expect(spans).toEqual([false, false, true]);
    expect(sealedNote(spans, { drive: "front" })).toBeUndefined();
    expect(sealedNote(spans, { drive: "up" })).toMatch(/nothing flows.*another direction/);
  });

  test("what is flat only is refused by name", () => {
    expect(() => sceneOf(tube, { drive: "stokes-up" }, {}, "perforations")).toThrow(/Stokes.*only on flat data/);
    expect(() => sceneWithBlock(loadScene({}), volumeOf(tube))).toThrow(/cannot lie over a flat scene/);
  });

  test("the size decides the coarse grid and the method, or refuses the volume", () => {
    const uniform = (shape) => gridArray("xyz", shape, new Uint8Array(shape[0] * shape[1] * shape[2]).fill(3));
    expect(
      [
        [24, 24, 24],
        [200, 200, 200],
        [100, 1, 20],
      ].map(usualCoarse),
    ).toEqual([
      [4, 4, 4],
      [10, 10, 10],
      [17, 1, 3],
    ]);
    expect(sceneOf(uniform([12, 10, 8])).method.type).not.toBe("fine");
    expect(sceneOf(uniform([70, 60, 50])).method.type).toBe("fine");
    expect(() => volumeOf(uniform([300, 260, 220]))).toThrow(/300 × 260 × 220 cells are more.*Crop/);
  });
});
