import { counted } from "../../../scene/wording";
import { Budget, checkArrays, type DataArray, type DataFile, fileOfArrays, isCount, product } from "../data";
import { linesOf, quote, refuseLine, Values } from "./lines";
import { pushWords } from "./numbers";

interface Variable {
  line: number;
  keys: Map<string, string>;
  numbers: Values;
}

const KEY = /^\s*[#%] *(name|type|rows|columns|ndims|nnz|length): *(.*)/;
const REAL = /^((float|bool|u?int\d+|sparse( bool)?|(float )?diagonal) )?(matrix|scalar)$|^bool$/;

const typeOf = ({ keys }: Variable) => keys.get("type")?.replace(/^global /, "") ?? "";

function variablesIn(text: string): Variable[] {
  const variables: Variable[] = [];
  let real = false;
  for (const line of linesOf(text)) {
    const comment = /^\s*[#%]/.test(line.text);
    const [, key, value] = (comment && KEY.exec(line.text)) || [];
    if (key === "name") checkArrays(variables.push({ line: line.number, keys: new Map(), numbers: new Values() }));
    const variable = variables.at(-1);
    if (!variable) continue;
    if (key) {
      variable.keys.set(key, value.trim());
      real = REAL.test(typeOf(variable));
    } else if (!comment && (real || (/^(cell|struct)$/.test(typeOf(variable)) && variable.keys.has("ndims"))))
      pushWords(
        line.text.includes("NA") ? { ...line, text: line.text.replace(/\bNA\b/g, "NaN") } : line,
        variable.numbers,
      );
  }
  return variables;
}

function arrayOf(variable: Variable, name: string, budget: Budget): DataArray {
  const { line, keys, numbers } = variable;
  const [type, all] = [typeOf(variable), numbers.done()];
  const count = (key: string) => Number(keys.get(key) ?? 1);
  // With ndims, the sizes come first and the values follow by columns. Otherwise they are printed by rows.
  const listed = keys.has("ndims");
  const shape = listed ? Array.from(all.subarray(0, Math.min(count("ndims"), 32))) : [count("rows"), count("columns")];
  if (!shape.length || !shape.every((size) => Number.isInteger(size) && size >= 0))
    throw refuseLine(line, `the sizes of ${quote(name)} are not whole numbers.`);
  budget.hold(shape);
  let values = listed ? all.slice(shape.length) : all;
  const [sparse, diagonal] = [type.startsWith("sparse"), type.includes("diagonal")];
  const wanted = sparse ? 3 * count("nnz") : diagonal ? Math.min(...shape) : product(shape);
  if (values.length !== wanted)
    throw refuseLine(
      line,
      `${quote(name)} has ${counted(values.length, "number")}, but its header calls for ${wanted}.`,
    );
  if (sparse || diagonal) {
    const entries = values;
    values = new Float64Array(product(shape));
    for (let k = 0; k < entries.length; k += sparse ? 3 : 1) {
      const [i, j, value] = sparse ? entries.subarray(k, k + 3) : [k + 1, k + 1, entries[k]];
      if (![i, j].every((index, d) => isCount(index) && index <= shape[d]))
        throw refuseLine(line, `(${i}, ${j}) is outside the ${shape.join(" × ")} matrix ${quote(name)}.`);
      values[(i - 1) * shape[1] + j - 1] = value;
    }
  }
  const content = type.includes("bool") ? { content: "boolean" as const } : {};
  return { name, shape, fastest: listed ? "first" : "last", values, axes: "unknown", ...content };
}

/** How many of the variables that follow are this one's own fields or elements. */
function membersOf(variable: Variable): number {
  const { keys, numbers } = variable;
  if (typeOf(variable).endsWith("struct")) return Number(keys.get("length") ?? 0);
  if (typeOf(variable) !== "cell") return 0;
  return keys.has("ndims") ? product([...numbers.done()]) : Number(keys.get("rows")) * Number(keys.get("columns"));
}

export function readOctave(text: string): DataFile | undefined {
  if (!/^[#%] name: .*\s+[#%] type: /m.test(text.slice(0, 4096))) return undefined;
  const [arrays, notes]: [DataArray[], string[]] = [[], []];
  const budget = new Budget();
  const parents: { name: string; left: number; seen: number }[] = [];
  for (const variable of variablesIn(text)) {
    while (parents.length && parents[parents.length - 1].left <= 0) parents.pop();
    const [parent, own] = [parents.at(-1), variable.keys.get("name") ?? ""];
    if (parent) [parent.left, parent.seen] = [parent.left - 1, parent.seen + 1];
    const name = !parent ? own : own === "<cell-element>" ? `${parent.name}{${parent.seen}}` : `${parent.name}.${own}`;
    const members = membersOf(variable);
    if (members > 0) parents.push({ name, left: members, seen: 0 });
    else if (REAL.test(typeOf(variable))) arrays.push(arrayOf(variable, name, budget));
    else notes.push(`Passed over ${quote(name)}, of the type ${quote(typeOf(variable))}.`);
  }
  const filled = arrays.filter(({ values }) => values.length);
  return fileOfArrays("Octave text", filled, notes, "Octave file");
}
