import { damaged } from "../bytes";
import { checkArrays, isCount, type Obstacle, product } from "../data";
import { checkPages } from "./tiff-tags";

/** Z is depth, C the channel and T time. */
export interface Axis {
  letter: string;
  size: number;
}

export interface Description {
  writer?: "ImageJ" | "OME" | "tifffile";
  /** The axes that the pages run through, slowest first. */
  axes: Axis[];
  /** Where the file lists them: for each page, its number in the order of `axes`. */
  planes?: Map<number, number>;
  /** The writer's other entries, under ImageJ's names. */
  entries: Map<string, string>;
  /** A voxel's sides along x, y and z, where the description itself has them. */
  voxel?: { sides: number[]; unit: string };
  /** The description is in a file that was not found. */
  lack?: Obstacle;
}

function imageJDescription(text: string): Description {
  const entries = new Map(Array.from(text.matchAll(/^(\w+)=(.*)$/gm), ([, key, value]) => [key, value.trim()]));
  const [images, frames, slices, channels] = ["images", "frames", "slices", "channels"].map(
    (key) => Number(entries.get(key)) || 1,
  );
  const hyperstack = frames * slices * channels === images || !entries.has("images");
  const sizes = hyperstack ? [frames, slices, channels] : [1, images, 1];
  return { writer: "ImageJ", axes: sizes.map((size, k) => ({ letter: "TZC"[k], size })), entries };
}

/** tifffile records the whole array's shape, of which the last indices make up a page. */
function shapedDescription(text: string, samplesInPage: number): Description | undefined {
  const listed = /^(?:\{.*?"shape": *\[|shape=\()([\d, ]{1,200})[\])]/s.exec(text)?.[1];
  if (!listed) return undefined;
  const shape = (listed.match(/\d+/g) ?? []).map(Number);
  const leading = shape.findLastIndex((_, k) => product(shape.slice(k)) === samplesInPage);
  if (leading < 0) return undefined;
  const entries = new Map(Array.from(text.matchAll(/"(\w+)": *"?([^",[\]{}]+)/g), ([, key, value]) => [key, value]));
  const axes = shape.slice(0, leading).map((size, k) => ({ letter: entries.get("axes")?.[k] ?? "Q", size }));
  return { writer: "tifffile", axes, entries };
}

/** The description that ImageJ or tifffile wrote, if either did. */
export function descriptionOf(text: string, samplesInPage: number): Description {
  const found = text.startsWith("ImageJ=") ? imageJDescription(text) : shapedDescription(text, samplesInPage);
  if (found) checkAxes(found.axes);
  return found ?? { axes: [], entries: new Map() };
}

export const isOme = (text: string): boolean =>
  !text.startsWith("ImageJ=") && /<(\w+:)?OME[\s>]/.test(text.slice(0, 4096));

export function checkAxes(axes: Axis[]): void {
  if (!axes.every(({ size }) => isCount(size))) throw damaged("its description counts its pages wrongly");
  checkPages(pageCount(axes));
}

export const pageCount = (axes: Axis[]): number => product(axes.map(({ size }) => size));

/**
 * Shares the pages out into volumes, by name. `planes` gives each page's number in the order of `axes`.
 * A volume runs through depth, or where there is none through the last axis that is not the channel.
 */
export function volumesOf<Page>(axes: Axis[], planes: [page: Page, plane: number][]): Map<string, Page[]> {
  const real = axes.filter(({ size }) => size > 1);
  const stacked = real.find(({ letter }) => letter === "Z") ?? real.findLast(({ letter }) => letter !== "C");
  const volumes = new Map<string, Page[]>();
  for (const [page, plane] of planes.toSorted((a, b) => a[1] - b[1])) {
    const labels = real.flatMap((axis, k) => {
      const index = Math.floor(plane / pageCount(real.slice(k + 1))) % axis.size;
      return axis === stacked ? [] : [`${{ C: "channel", T: "frame" }[axis.letter] ?? "stack"} ${index}`];
    });
    const name = labels.join(" ");
    if (!volumes.get(name)?.push(page)) checkArrays(volumes.set(name, [page]).size);
  }
  return volumes;
}
