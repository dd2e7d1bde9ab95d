import { testCases } from "./cases";

// The benchmark compares the errors of its own large scenes with the baseline's.
testCases("voxels", (name) => !name.startsWith("bench"));
