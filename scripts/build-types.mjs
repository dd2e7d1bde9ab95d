// Writes the library's declarations to dist/node. They are the compiler's own, cut down to those that the exports
// refer to. The package has no dependencies, so none of those may come from another package.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";

const emitted = mkdtempSync(join(tmpdir(), "mesoscope-types-"));
const FLAGS = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --target es2023 --module preserve";

/** A top-level statement with its comment. The compiler indents everything else but the closing line. */
const STATEMENT = /^(?:\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?[a-z].*\n(?:[ }\])].*\n)*/gm;
const withoutComments = (text) => text.replace(/\/\*[\s\S]*?\*\//g, "");

// The compiler cannot declare a file whose exports use a private type. That matters only if the file is needed.
const compiled = spawnSync(`tsc src/index.ts ${FLAGS} --rootDir src --outDir "${emitted}"`, {
  shell: true,
  encoding: "utf8",
});

function statementsOf(file) {
  const path = join(emitted, `${file}.d.ts`);
  if (!existsSync(path)) throw new Error(`src/${file}.ts has no declarations.\n${compiled.stdout}${compiled.stderr}`);
  return readFileSync(path, "utf8").replaceAll("\r", "").match(STATEMENT);
}

/** For each file, the statements that are kept. */
const kept = new Map();

function keepImported(file, from, name) {
  if (!from.startsWith(".")) throw new Error(`The library's types need ${name} of the package "${from}", in ${file}.`);
  keepNamed(posix.join(posix.dirname(file), from), name);
}

function keep(file, statement) {
  if (!kept.has(file)) kept.set(file, new Set());
  if (kept.get(file).has(statement)) return;
  kept.get(file).add(statement);
  const code = withoutComments(statement);
  if (code.startsWith("import ")) return;
  for (const [, from, name] of code.matchAll(/import\("([^"]+)"\)\.(\w+)/g)) keepImported(file, from, name);
  for (const [name] of code.matchAll(/(?<!\.)\b[A-Z]\w*|(?<=typeof )\w+|\b[a-z]\w*(?=\.[a-zA-Z])/g))
    keepNamed(file, name);
}

function keepNamed(file, name) {
  const declares = new RegExp(`^(export )?(declare )?(type|interface|const|function|class) ${name}\\b`);
  for (const statement of statementsOf(file)) {
    const [, names, from] = /^import (.*) from "(.*)"/.exec(statement) ?? [];
    if (names?.split(/\W+/).includes(name)) {
      keep(file, `import type { ${name} } from "${from}";\n`);
      keepImported(file, from, name);
    } else if (declares.test(withoutComments(statement).trim())) keep(file, statement);
  }
}

try {
  for (const statement of statementsOf("index")) if (/^export /m.test(statement)) keep("index", statement);
  for (const [file, statements] of kept) {
    const path = join("dist/node", `${file}.d.ts`);
    mkdirSync(dirname(path), { recursive: true });
    // Node's own module resolution needs the extensions.
    writeFileSync(path, `${[...statements].join("").replace(/(from |import\()"(\.[^"]*)"/g, '$1"$2.js"')}export {};\n`);
  }
} finally {
  rmSync(emitted, { recursive: true });
}
