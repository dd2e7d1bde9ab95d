import type { Example } from "./example";

export const RESONANCE: Example[] = [];
