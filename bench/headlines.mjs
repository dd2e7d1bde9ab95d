// The comparisons of the performance page's first table.
import { againstBaseline, command, inLibrary, mesoscope, sceneFile, sceneNamed } from "./measure.mjs";
import { SIZES, seededScene } from "./scenes.mjs";

const baselineOver = (name, stage, whose) => ({
  name: `baseline ${name}`,
  rows: [`The ${stage} stage of \`bench-${name}\`: ${whose} time divided by ours`],
  measure() {
    const { ours, theirs } = againstBaseline(sceneNamed(`bench-${name}`));
    return [theirs.seconds[stage] / ours.seconds[stage]];
  },
});

const twoThreads = (name) => ({
  name: `threads ${name}`,
  heavy: true,
  rows: [
    `The offline stage of \`bench-${name}\` on 32² coarse cells, warm: one thread's time divided by two's`,
    "The share of that solve which only one thread can do, in percent",
  ],
  measure() {
    const { mesh, medium, ...rest } = sceneNamed(`bench-${name}`);
    const scene = { ...rest, medium, mesh: { ...mesh, coarse: [32, 32] } };
    const warming = { ...rest, mesh, medium: { ...medium, background: "2 + cos(9*x*y)" } };
    const [one, two] = [1, 2].map(
      (threads) => mesoscope([warming, scene], { threads, reference: false })[1].seconds.offline,
    );
    const { serial } = inLibrary(warming, scene, { reference: false, diagnose: false, fluxes: false, profiled: true });
    return [one / two, 100 * serial];
  },
});

const sweep = {
  name: "threads sweep",
  heavy: true,
  rows: ["A sweep of `bench-gmsfem` over 16 media: the whole process on one thread, divided by that on two"],
  measure({ seed }) {
    const scene = sceneNamed("bench-gmsfem");
    const media = Array.from({ length: 16 }, (_, k) => `2+sin(${5 + k}*x+3*y+${seed})`);
    const args = ["sweep", sceneFile(scene), "--vary", `medium.background=${media}`, "--threads"];
    const [one, two] = ["1", "2"].map((threads) => command([...args, threads]).wall);
    return [one / two];
  },
};

/** `mesoscope solve` with no flags, by this build and by the other. */
const wholeProcess = (family, label) => ({
  name: `process ${family}`,
  heavy: true,
  needsOther: true,
  rows: [
    `${label} on 128² cells, whole process: the other build's time divided by ours`,
    "The same: our peak memory divided by the other build's",
  ],
  measure({ seed, against }) {
    const args = ["solve", sceneFile(seededScene(family, SIZES.large, seed))];
    const [ours, theirs] = [".", against].map((build) => command(args, { build }));
    return [theirs.wall / ours.wall, ours.megabytes / theirs.megabytes];
  },
});

/** The families are solved in one process, so those that share a basis build it once. */
export const online = (name, families, problem = {}) => ({
  name: `online ${name}`,
  heavy: true,
  rows: families.map((family) => `\`${family}\` on 256² cells: the fine solve's time divided by the online stage's`),
  measure({ seed }) {
    const scenes = [SIZES.small, [16, 16]].flatMap((size) => families.map((family) => seededScene(family, size, seed)));
    return mesoscope(scenes.map((scene) => ({ ...scene, problem: { ...scene.problem, ...problem } })))
      .slice(families.length)
      .map(({ seconds }) => seconds.fine / seconds.cold.online);
  },
});

export const HEADLINES = [
  baselineOver("cem", "offline", "the baseline's"),
  baselineOver("gmsfem", "offline", "the baseline's"),
  baselineOver("fine", "fine", "CHOLMOD's"),
  twoThreads("gmsfem"),
  twoThreads("cem"),
  sweep,
  wholeProcess("stokes/stokes-gmsfem", "`stokes-gmsfem`"),
  wholeProcess("tracer/spacetime-transport", "`spacetime-transport`"),
  wholeProcess("noise/adaptive", "`adaptive`"),
  wholeProcess("elasticity/cem", "Elastic `cem`"),
  wholeProcess("waves/cem", "`cem` for waves"),
  wholeProcess("heat/spacetime", "`spacetime`"),
  online(
    "diffusion",
    ["msfem", "gmsfem", "cem"].flatMap((type) => [`noise/${type}`, `heat/${type}`]),
  ),
  // In so short a flood the front hardly moves, and the time is that of the pressure steps.
  online("pressure", ["flood/msfvem"], { endTime: 1e-5, steps: 4 }),
];
