import { type MessagePort, parentPort } from "node:worker_threads";
import { expose } from "comlink";
import nodeEndpoint from "comlink/dist/umd/node-adapter.js";
import { createEngine } from "../../core/runtime/engine";
import type { Scene } from "../../core/study/scene/load";
import type { SolveOptions } from "../../core/study/solve";
import { helper } from "../helper";

const engine = createEngine();

/** A thread of the command line runs tasks for the pool, or solves whole points of a sweep. */
const nodeHelper = {
  ...helper,
  sweepPoint: async (scene: Scene, options: SolveOptions, place?: number[]) =>
    (await import("../../core/study/sweep")).sweepPoint(scene, engine, options, place),
};

export type NodeHelper = typeof nodeHelper;

expose(nodeHelper, nodeEndpoint(parentPort as MessagePort));
