// Flows in the app: which scenes are Stokes flow, and whether tracer particles move.
import { create } from "zustand";
import type { Scene } from "../core/study/scene";

/** Holes are obstacles, and the medium plays no part. */
export const isStokes = ({ problem }: Pick<Scene, "problem">): boolean => problem.type === "stokes";

/** Someone who asks for less motion gets particles only by pressing Play. */
export const useMotion = create<{ allowed: boolean }>(() => ({
  allowed: !globalThis.matchMedia?.("(prefers-reduced-motion: reduce)").matches,
}));
