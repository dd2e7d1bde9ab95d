/** Matrix Market as nested arrays, straight from its definition. */
export function parsed(bytes) {
  const text = new TextDecoder().decode(bytes);
  const [[rows, columns], ...lines] = text
    .split("\n")
    .filter((line) => line && line[0] !== "%")
    .map((line) => line.split(" ").map(Number));
  const matrix = Array.from({ length: rows }, () => Array(columns).fill(0));
  lines.forEach((line, k) => {
    if (text.includes("coordinate")) matrix[line[0] - 1][line[1] - 1] = line[2];
    else matrix[k % rows][Math.floor(k / rows)] = line[0];
  });
  return matrix;
}
export const matricesOf = ({ files }) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, parsed(bytes)]));
export const minus = (a, b) => a.map((row, i) => row.map((value, j) => value - b[i][j]));
