import type { Example } from "./example";

export const UPSCALING: Example[] = [];
