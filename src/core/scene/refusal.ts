export type Path = (string | number)[];

/** A refusal as plain data, which unlike an Error keeps its fields between threads. */
export interface RefusalData {
  message: string;
  /** The scene's field at fault, where there is one. */
  path: Path;
  /** Where in the domain the fault lies, if it has a place. */
  place?: number[];
}

export function pathText(path: Path): string {
  return path.map((key, k) => (typeof key === "number" ? `[${key}]` : k ? `.${key}` : key)).join("");
}

/** Input that cannot be solved as it stands. The message names the cause and is fit to show. */
export class Refusal extends Error implements RefusalData {
  override name = "Refusal";

  constructor(
    readonly reason: string,
    readonly path: Path = [],
    readonly place?: number[],
  ) {
    super(path.length ? `${pathText(path)}: ${reason}` : reason);
  }
}

/** A caution about a result. `cells` and `nodes` are coarse (i, j). */
export interface Warning {
  code: string;
  message: string;
  /** The errors that are absolute because of this, by their paths in a summary's `errors`. */
  absolute?: string[];
  cells?: number[][];
  nodes?: number[][];
  /** An edge has a third number, which tells apart the edges that leave one node. */
  edges?: number[][];
}
