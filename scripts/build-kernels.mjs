// Compiles the AssemblyScript kernels into a base64 module, which browsers, Node and vitest all load.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];
// Names in the module make a profile readable.
if (process.env.MESOSCOPE_DEBUG) flags.push("--debug");
let binary;
const { error, stderr } = await asc.main(["src/core/linalg/kernels/index.ts", "-o", "kernels.wasm", ...flags], {
  writeFile: (_name, contents) => {
    binary = contents;
  },
});
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}
const base64 = Buffer.from(binary).toString("base64");
writeFileSync("src/core/linalg/kernels.generated.ts", `export const kernelsBase64: string = "${base64}";\n`);
