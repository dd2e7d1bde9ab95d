import type { Example } from "./example";

export const NO_FLUX_HOLES: Example[] = [];
