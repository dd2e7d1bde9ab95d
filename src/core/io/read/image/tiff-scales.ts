// What a TIFF's pixels measure and what their values stand for, as microscopes and maps record it.
import type { DataArray } from "../data";
import { blankNoData } from "../no-data";
import { reversed, turnedGrid } from "../volume/geometry";
import { lengthRatio, tellsOfSubject, withVoxel } from "./lengths";
import type { Description } from "./tiff-stack";
import { type Directory, TAG } from "./tiff-tags";

type Curve = (value: number, c: number[]) => number;
const polynomial: Curve = (value, c) => c.reduceRight((sum, each) => sum * value + each, 0);

/** ImageJ's calibration functions, by the number that its CurveFitter gives them. */
const CURVES: Curve[] = [
  polynomial,
  polynomial,
  polynomial,
  polynomial,
  (value, [a, b]) => a * Math.exp(b * value),
  (value, [a, b]) => a * value ** b,
  (value, [a, b]) => a * Math.log(b * (value || 0.5)),
];
const UNCALIBRATED = 20;

/** The array after its calibration. After a mere shift, as of CT numbers, it still counts as a picture. */
function calibrated(array: DataArray, curve: Curve, c: number[], notes: Set<string>): DataArray {
  const shift = curve === polynomial && c.length === 2 && c[1] === 1;
  if (shift && !c[0]) return array;
  notes.add(`Values are calibrated as the file says, with the coefficients ${c.join(", ")}.`);
  const whole = shift && Number.isInteger(c[0]) && Math.abs(c[0]) < 1e9 && array.values.BYTES_PER_ELEMENT < 4;
  const values = whole ? new Int32Array(array.values) : new Float64Array(array.values);
  for (let k = 0; k < values.length; k++) values[k] = curve(values[k], c);
  return { ...array, values, content: shift ? array.content : undefined };
}

function withImageJCalibration(array: DataArray, { entries }: Description, notes: Set<string>): DataArray {
  const kind = Number(entries.get("cf") ?? UNCALIBRATED);
  if (kind === UNCALIBRATED) return array;
  const c = [0, 1, 2, 3, 4].flatMap((k) => (entries.has(`c${k}`) ? [Number(entries.get(`c${k}`))] : []));
  if (CURVES[kind] && c.length > 1 && c.every(Number.isFinite)) return calibrated(array, CURVES[kind], c, notes);
  const reason = `ImageJ's calibration function (cf=${kind}) cannot be applied. Convert the image to 32-bit in ImageJ, which applies it.`;
  return { ...array, obstacles: [{ reason }] };
}

const isUsualDpi = (dpi: number) =>
  [72, 75, 90, 96, 100, 120, 144, 150, 180, 200, 240, 300, 350, 400, 600, 1200, 2400].some(
    (usual) => Math.abs(dpi / usual - 1) < 0.005,
  );

function withPixelSize(array: DataArray, tags: Directory, { writer, entries, voxel }: Description): DataArray {
  if (voxel) return withVoxel(array, voxel.sides, voxel.unit);
  const [width, height] = [TAG.xResolution, TAG.yResolution].map((tag) => 1 / tags.number(tag, 1));
  const named = entries.get("unit")?.replace(/^pixels?$/, "");
  const unit = named || { 2: "inch", 3: "cm", 4: "mm", 5: "µm" }[tags.number(TAG.resolutionUnit, 2)];
  const inUnit = (key: string) => lengthRatio(entries.get(key) ?? "", unit ?? "");
  const depth = Math.abs(Number(entries.get("spacing"))) * inUnit("zunit");
  // Printers and screens count dots to the inch, also where a program restates those in centimetres.
  const metric = unit !== undefined && unit !== "inch" && width !== 1 && !isUsualDpi(lengthRatio("inch", unit) / width);
  const meant =
    named || metric || depth > 0 || (writer && !unit && width !== 1) || tellsOfSubject([width, height], unit);
  // ImageJ leaves out a spacing of 1.
  return meant
    ? withVoxel(array, [width, height * inUnit("yunit"), depth || (writer === "ImageJ" && named ? 1 : width)], unit)
    : array;
}

/** The keys of OGC's GeoTIFF 1.1, section 7, and the values that matter here. */
const [MODEL_TYPE, RASTER_TYPE, LINEAR_UNITS] = [1024, 1025, 3076];
const [GEOGRAPHIC, PIXEL_IS_POINT] = [2, 2];
const MAP_UNITS: Record<number, string> = { 9001: "m", 9002: "ft", 9003: "ft" };

function geoKey(tags: Directory, key: number): number {
  for (let k = 4; k < Math.min(tags.count(TAG.geoKeys), 1000); k += 4)
    if (tags.number(TAG.geoKeys, 0, k) === key) return tags.number(TAG.geoKeys, 0, k + 3);
  return 0;
}

/** On the map: the steps along a row and down a column, and the place of the raster's point (0, 0). */
function mapFrame(tags: Directory): number[][] {
  const numbers = (tag: number, ...places: number[]) => places.map((k) => tags.number(tag, 0, k));
  if (!tags.count(TAG.pixelScale)) return [0, 1, 3].map((column) => numbers(TAG.mapTransform, column, 4 + column));
  const [[dx, dy], [i, j, x, y]] = [numbers(TAG.pixelScale, 0, 1), numbers(TAG.tiePoints, 0, 1, 3, 4)];
  return [[dx, 0], [0, -dy], tags.count(TAG.tiePoints) ? [x - i * dx, y + j * dy] : []];
}

function onMap(stored: DataArray, tags: Directory, notes: Set<string>): DataArray {
  const [across, down, start] = mapFrame(tags);
  const [rows, columns] = stored.shape.slice(-2);
  const unit = geoKey(tags, MODEL_TYPE) === GEOGRAPHIC ? "°" : MAP_UNITS[geoKey(tags, LINEAR_UNITS)];
  if (unit === "°") notes.add("The pixels are measured in degrees. Give the size of a cell to have their true shape.");
  // Maps of more than 8 bits hold measurements, where those of 8 bits hold classes or shades.
  const content = stored.values.BYTES_PER_ELEMENT > 1 ? undefined : stored.content;
  const [width, height] = [Math.hypot(...across), Math.hypot(...down)];
  let upright = withVoxel({ ...stored, content }, [width, height, width], unit);
  if (across[1] || down[0]) return turnedGrid(upright, [across, down], notes);
  if (across[0] < 0) upright = reversed(upright, stored.shape.length - 1);
  if (down[1] > 0) upright = reversed(upright, stored.shape.length - 2);
  const half = geoKey(tags, RASTER_TYPE) === PIXEL_IS_POINT ? 0.5 : 0;
  const lowest = (at: number, step: number, count: number) => Math.min(at - half * step, at + (count - half) * step);
  const origin = [0, lowest(start[1], down[1], rows), lowest(start[0], across[0], columns)].slice(-stored.shape.length);
  return origin.every(Number.isFinite) ? { ...upright, origin } : upright;
}

/** GDAL's own tags: the value that means no data, and each band's scale and offset. */
function withGdalValues(array: DataArray, tags: Directory, band: number, notes: Set<string>): DataArray {
  const mark = Number.parseFloat(tags.text(TAG.gdalNoData));
  const stored = array.values instanceof Float32Array ? Math.fround(mark) : mark;

  if (!Number.isNaN(mark)) blankNoData(array, (value) => value === stored, notes);
  const items = tags.text(TAG.gdalMetadata).match(/<Item [^<>]*>[^<>]*/g) ?? [];
  const [offset = 0, scale = 1] = ["offset", "scale"].map((role) => {
    const item = items.find((each) => each.includes(`role="${role}"`) && each.includes(`sample="${band}"`));
    return item ? Number(item.split(">")[1]) : undefined;
  });
  return calibrated(array, polynomial, [offset, scale], notes);
}

/** `band` says which of a pixel's samples the array holds. */
export function withScales(
  stored: DataArray,
  tags: Directory,
  description: Description,
  band: number,
  notes: Set<string>,
): DataArray {
  const mapped = tags.count(TAG.pixelScale) > 0 || tags.count(TAG.mapTransform) > 0;
  const placed = mapped ? onMap(stored, tags, notes) : withPixelSize(stored, tags, description);
  return withImageJCalibration(withGdalValues(placed, tags, band, notes), description, notes);
}
