// Flows in the app: which scenes are Stokes flow, and whether tracer particles move.
import { create } from "zustand";
import type { Scene } from "../../core/study/scene/load";

/** Holes are obstacles, and the medium plays no part. */
export const isStokes = ({ problem }: Pick<Scene, "problem">): boolean => problem.type === "stokes";

/** The order of upwinding suits the medium and picks the reference, so it goes along to another method that has it. */
export const withUpwindingOf = (from: Scene["method"], method: Scene["method"]): Scene["method"] =>
  "limiter" in from && "limiter" in method ? { ...method, limiter: from.limiter } : method;

/** Someone who asks for less motion gets particles only by pressing Play. */
export const useMotion = create<{ allowed: boolean }>(() => ({
  allowed: !globalThis.matchMedia?.("(prefers-reduced-motion: reduce)").matches,
}));
