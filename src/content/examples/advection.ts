import type { Example } from "./example";

export const ADVECTION: Example[] = [];
