// The nodes and elements of a mesh file as they are listed, whatever the format.
import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import { type Field, MOST_MESH_ITEMS } from "../data";

/** An element lists its corners first, and then any nodes of higher order. */
export interface Shape {
  corners: number;
  nodes: number;
}

export const SOLID = "this is a 3D mesh. Only flat meshes of triangles and quadrilaterals can be read.";

/** Products of coordinates up to this size cannot overflow. */
const LARGEST_COORDINATE = 1e100;
const MOST_MEMBERSHIPS = 4 * MOST_MESH_ITEMS;
const MOST_SECTIONS_NAMED = 8;

function checkRoom(count: number, noun: string, most = MOST_MESH_ITEMS): void {
  if (count >= most) throw new Refusal(`The mesh has more than the limit of ${counted(most, noun)}.`);
}

/** The cells or the lines of a file, as it lists them. */
export class Elements {
  /** What the file calls each one. */
  readonly numbers: number[] = [];
  readonly starts = [0];
  readonly nodeTags: number[] = [];
  readonly groups = new Map<number, number[]>();
  readonly names = new Map<number, string>();
  highOrder = 0;
  private memberships = 0;

  constructor(readonly noun: string) {}

  add(number: number, shape: Shape, groups: number[], nextNode: (k: number) => number): void {
    checkRoom(this.numbers.length, this.noun);
    for (let k = 0; k < shape.nodes; k++) {
      const tag = nextNode(k);
      if (k < shape.corners) this.nodeTags.push(tag);
    }
    if (shape.nodes > shape.corners) this.highOrder++;
    for (const tag of groups) {
      checkRoom(this.memberships++, "group member", MOST_MEMBERSHIPS);
      const members = this.groups.get(tag);
      if (members) members.push(this.numbers.length);
      else this.groups.set(tag, [this.numbers.length]);
    }
    this.numbers.push(number);
    this.starts.push(this.nodeTags.length);
  }

  name(tag: number, name: string): void {
    checkRoom(this.names.size, "group name");
    this.names.set(tag, name);
  }

  /** Such as "Triangle 12". */
  title(k: number): string {
    return `${["Line element", "Triangle", "Quadrilateral"][this.starts[k + 1] - this.starts[k] - 2]} ${this.numbers[k]}`;
  }
}

/** What any of the formats lists, before it is checked. */
export class Draft {
  readonly nodeTags: number[] = [];
  /** x, y, z per node. */
  readonly coordinates: number[] = [];
  readonly cells = new Elements("cell");
  readonly lines = new Elements("line element");
  /** With a row for each node or cell, in the order in which they were added. */
  readonly nodeFields: Field[] = [];
  readonly cellFields: Field[] = [];
  readonly notes = new Set<string>();
  readonly skippedSections = new Set<string>();
  pointElements = 0;

  addNode(tag: number, x: number, y: number, z: number): void {
    checkRoom(this.nodeTags.length, "node");
    if (!(Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) <= LARGEST_COORDINATE))
      throw new Refusal(
        `Node ${tag} is at (${x}, ${y}, ${z}). Coordinates must be finite, and at most ${LARGEST_COORDINATE} in size.`,
      );
    this.nodeTags.push(tag);
    this.coordinates.push(x, y, z);
  }

  addElement(number: number, shape: Shape, groups: number[], nextNode: (k: number) => number): void {
    if (shape.corners === 1) {
      nextNode(0);
      this.pointElements++;
    } else (shape.corners === 2 ? this.lines : this.cells).add(number, shape, groups, nextNode);
  }

  /** FreeFEM and Medit label nodes as well as edges, and a label of 0 is none. */
  skipNodeLabel(label: number): void {
    if (label) this.notes.add("Passed over the labels of nodes.");
  }

  skipSection(name: string): void {
    const plain = name.slice(0, 40).replace(/[^ -~]/g, "?");
    if (!this.skippedSections.has(plain))
      this.skippedSections.add(this.skippedSections.size < MOST_SECTIONS_NAMED ? plain : "and others");
  }
}
