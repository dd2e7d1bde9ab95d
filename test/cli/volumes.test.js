import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readScene } from "../../src/cli/files";
import { writeScene } from "../../src/cli/scene-file";
import { keptApart } from "../../src/core/io/companion";
import { loadScene } from "../../src/core/study/scene/load";
import { expectNear } from "../support";
import { workplace } from "./support";

const { path, run } = workplace();

test("a volume is cropped and solved, also with its data beside it, which must be there", () => {
  // Five layers of 8 × 6 bytes, which hold 1 to 5.
  writeFileSync(
    path("layers.raw"),
    new Uint8Array(240).map((_, k) => 1 + Math.floor(k / 48)),
  );
  const flags = "--shape 8x6x5 --volume --crop 0,0,1,7,6,4 --transform v --cell-size 1,2,3 --flow front".split(" ");
  const scene = JSON.parse(run("import", "layers.raw", ...flags, "--set", "method.type=fine").stdout);
  expect([scene.mesh.fine, scene.domain.size]).toEqual([
    [7, 6, 3],
    [7, 12, 9],
  ]);

  const { document, companion } = keptApart(scene, "layers");
  writeFileSync(path("layers.json"), JSON.stringify(document));
  expect(run("solve", "layers.json").stderr).toContain(`${companion.name}, which must lie in the same folder`);
  writeFileSync(path(companion.name), companion.bytes);
  const { conductivity } = JSON.parse(run("solve", "layers.json", "--json", "--threads", "1", "--no-diagnosis").stdout);
  expectNear(conductivity, 3 / (1 / 2 + 1 / 3 + 1 / 4), 1e-9);
  expect(run("solve", "layers.json", "--out", companion.name).stderr).toContain("holds a scene's data");
  expect(run("import", "layers.raw", "--shape", "8x6x5", "--flow", "front").stderr).toContain("only in a volume");
});

test("a scene past the limit of a document is written as two files, and read back", async () => {
  // The numbers are not unpacked until a solve, so any bytes will do.
  const values = { type: "float64", length: 24, zlib: Buffer.alloc(24.1e6, "rock").toString("base64") };
  const scene = loadScene({ mesh: { coarse: [2, 2, 2] }, medium: { grid: { shape: [4, 3, 2], values } } });
  mkdirSync(path("large"));
  expect(() => writeScene(scene)).toThrow(/--out/);
  writeScene(scene, path("large/rock.json"));
  expect(
    readdirSync(path("large"))
      .sort()
      .map((name) => name.split(".").at(-1))
      .sort(),
  ).toEqual(["json", "mesodata"]);
  expect(readFileSync(path("large/rock.json")).length).toBeLessThan(5000);
  expect((await readScene(path("large/rock.json"))).medium.grid.values.zlib === values.zlib).toBe(true);
});
