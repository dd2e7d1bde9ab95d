import type { Example } from "./example";

export const PERFORATED: Example[] = [];
