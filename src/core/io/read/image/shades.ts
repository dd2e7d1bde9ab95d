// From an image's samples to one value per pixel.
import { damaged } from "../bytes";
import { component, emptyLike } from "../components";
import { type DataArray, gridArray, isFloat, type Numbers } from "../data";

/** Up to this many colours are taken to be labels, which must stay distinct. */
const FEW_COLOURS = 64;

/** ITU-R BT.601. */
const luminance = (red: number, green: number, blue: number) => (299 * red + 587 * green + 114 * blue) / 1000;

/** Moves shades apart by the least steps that make them distinct, keeping their order. */
function separate(shades: Map<number, number>, brightest: number): void {
  const sorted = [...shades].sort((a, b) => a[1] - b[1] || a[0] - b[0]);
  let previous = -1;
  for (const [k, [colour, shade]] of sorted.entries()) {
    previous = Math.min(Math.max(Math.round(shade), previous + 1), brightest - (sorted.length - 1 - k));
    shades.set(colour, previous);
  }
}

function fromColour(samples: Numbers, channels: number, notes: string[]): Numbers {
  let grey = true;
  for (let at = 0; grey && at < samples.length; at += channels) {
    grey = Object.is(samples[at], samples[at + 1]) && Object.is(samples[at], samples[at + 2]);
  }
  if (grey) return component(samples, channels, 0);

  const shadeAt = (at: number) => luminance(samples[at], samples[at + 1], samples[at + 2]);
  const colourAt = (at: number) => (samples[at] * 65536 + samples[at + 1]) * 65536 + samples[at + 2];
  const shades = new Map<number, number>();
  const countable = samples instanceof Uint8Array || samples instanceof Uint16Array;
  for (let at = 0; countable && at < samples.length && shades.size <= FEW_COLOURS; at += channels) {
    shades.set(colourAt(at), shadeAt(at));
  }
  const clash = shades.size <= FEW_COLOURS && new Set([...shades.values()].map(Math.round)).size < shades.size;
  if (clash) separate(shades, 256 ** samples.BYTES_PER_ELEMENT - 1);
  notes.push(`Colours were read as their luminance${clash ? ", moved apart where two would have been equal" : ""}.`);
  const values = emptyLike(samples, samples.length / channels);
  const round = isFloat(samples) ? (shade: number) => shade : Math.round;
  for (let k = 0, at = 0; k < values.length; k++, at += channels) {
    values[k] = clash ? (shades.get(colourAt(at)) as number) : round(shadeAt(at));
  }
  return values;
}

/** `palette` holds red, green and blue for each entry. Only the entries in use decide whether it is grey. */
function fromPalette(indices: Numbers, palette: Uint8Array, notes: string[]): Numbers {
  let grey = true;
  for (let k = 0; k < indices.length; k++) {
    const at = 3 * indices[k];
    if (!(at >= 0 && at + 2 < palette.length)) throw damaged("a pixel is not in the palette");
    grey &&= palette[at] === palette[at + 1] && palette[at] === palette[at + 2];
  }
  notes.push(grey ? "Values are the palette's grey levels." : "Values are indices into the image's coloured palette.");
  return grey ? indices.map((index) => palette[3 * index]) : indices;
}

/** One channel is grey or a palette's index, and three are colour. One more is opacity. */
export function shadesOf(samples: Numbers, channels: number, notes: string[], palette?: Uint8Array): Numbers {
  const plain = channels < 3 ? component(samples, channels, 0) : fromColour(samples, channels, notes);
  const shades = palette ? fromPalette(plain, palette, notes) : plain;
  if (channels % 2) return shades;
  const opacity = component(samples, channels, channels - 1);
  const varies = (values: Numbers) => values.some((value) => value !== values[0]);
  if (!varies(opacity)) return shades;
  // A drawing in one colour on a clear background is all in its opacity.
  notes.push(varies(shades) ? "Transparency was ignored." : "The image has one colour, so values are its opacity.");
  return varies(shades) ? shades : opacity;
}

/** Turns each page upright by the Orientation tag of TIFF and Exif: 2 to 4 flip it, and 5 to 8 also transpose it. */
export function upright(array: DataArray, orientation: number, notes: string[]): DataArray {
  if (!(orientation >= 2 && orientation <= 8)) return array;
  notes.push("The image was turned upright, as its orientation tag asks.");
  const { values, shape, spacing } = array;
  const [height, width] = shape.slice(-2);
  const transposed = orientation > 4;
  const [flipX, flipY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const turned = emptyLike(values, values.length);
  for (let page = 0; page < values.length; page += width * height) {
    for (let row = 0; row < height; row++) {
      const y = flipY ? height - 1 - row : row;
      for (let column = 0; column < width; column++) {
        const x = flipX ? width - 1 - column : column;
        turned[page + (transposed ? x * height + y : y * width + x)] = values[page + row * width + column];
      }
    }
  }
  const ordered = (sizes: number[]) => (transposed ? [...sizes.slice(0, -2), ...sizes.slice(-2).reverse()] : sizes);
  return { ...array, values: turned, shape: ordered(shape), ...(spacing && { spacing: ordered(spacing) }) };
}

export function imageArray(values: Numbers, shape: number[], name = ""): DataArray {
  return { ...gridArray("rows", shape, values, name), ...(!isFloat(values) && { content: "image" }) };
}
