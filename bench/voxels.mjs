// The comparisons in three dimensions.
import { deflateSync } from "node:zlib";
import { inWorker } from "./in-worker.mjs";
import { baseline3d, checkAgreement, mesoscope, sceneNamed } from "./measure.mjs";

function againstBaseline(name, stage) {
  const scene = sceneNamed(`voxels/${name}`);
  const [[ours], theirs] = [mesoscope([scene]), baseline3d(scene, "amg")];
  checkAgreement(ours, theirs);
  return [theirs.seconds[stage] / ours.seconds[stage], ours.megabytes];
}

/** A flow across a cube of overlapping grains, which are added until the porosity is a sandstone's 20%. */
function rock(side) {
  const solid = new Uint8Array(side ** 3);
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const RADIUS = 9;
  const around = (at) =>
    Array.from({ length: 2 * RADIUS + 2 }, (_, k) => Math.floor(at) - RADIUS + k).filter((i) => i >= 0 && i < side);
  for (let pores = solid.length; pores > 0.2 * solid.length; ) {
    const centre = [0, 1, 2].map(() => random() * (side + 2 * RADIUS) - RADIUS);
    const [xs, ys, zs] = centre.map(around);
    for (const z of zs) {
      for (const y of ys) {
        for (const x of xs) {
          if ((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2 > RADIUS ** 2) continue;
          pores -= 1 - solid[(z * side + y) * side + x];
          solid[(z * side + y) * side + x] = 1;
        }
      }
    }
  }
  const values = { type: "uint8", length: solid.length, zlib: deflateSync(solid).toString("base64") };
  const walls = ["bottom", "top", "back", "front", "perforations"].map((name) => [name, { neumann: 0 }]);
  return {
    mesh: { coarse: [side / 10, side / 10, side / 10], refine: 10 },
    perforations: [{ type: "pixels", shape: [side, side, side], values }],
    problem: { type: "diffusion", source: 0, boundary: { left: { dirichlet: 1 }, ...Object.fromEntries(walls) } },
    method: { type: "fine" },
  };
}

export const VOXELS = [
  {
    name: "voxels fine",
    rows: ["`bench3-fine`: the time of PyAMG with CG over ours", "The same: peak memory in MB"],
    measure: () => againstBaseline("bench3-fine", "fine"),
  },
  ...["gmsfem", "cem"].map((method) => ({
    name: `voxels ${method}`,
    heavy: true,
    rows: [`\`bench3-${method}\` offline: baseline's time over ours`, "The same: peak memory in MB"],
    measure: () => againstBaseline(`bench3-${method}`, "offline"),
  })),
  ...[
    ["Node", (scene) => mesoscope([scene], { whole: true })[0]],
    ["a worker of Chromium", inWorker],
  ].map(([place, solve]) => ({
    name: `voxels rock in ${place}`,
    heavy: true,
    rows: [`A rock of 200³ voxels in ${place}: seconds`, "The same: peak memory in MB"],
    async measure() {
      const { seconds, megabytes } = await solve(rock(200));
      return [seconds.total, megabytes];
    },
  })),
];
