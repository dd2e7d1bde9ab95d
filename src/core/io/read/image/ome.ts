// The XML in an OME-TIFF's description: see the OME-TIFF specification and the element Pixels of OME's schema.
import { Refusal } from "../../../scene/refusal";
import { decodeText } from "../../text";
import { damaged, startsWith } from "../bytes";
import { quoted } from "../scanner";
import { MissingFile, type Source } from "../source";
import { elementsAt, parseXml, type XmlElement } from "../xml";
import { lengthRatio } from "./lengths";
import { checkAxes, type Description, pageCount } from "./tiff-stack";
import { directoriesOf, TAG } from "./tiff-tags";

function rootOf(text: string): XmlElement {
  const [ome] = elementsAt(parseXml(text), "OME");
  if (!ome) throw damaged("its OME description has no image");
  return ome;
}

/** The description of a set of files may stand in a companion file of XML, or in one TIFF of the set. */
function descriptionIn(bytes: Uint8Array): string {
  if (!startsWith(bytes, "II") && !startsWith(bytes, "MM")) return decodeText(bytes);
  const [tags] = directoriesOf(bytes);
  return tags?.text(TAG.description) ?? "";
}

export async function omeDescription(text: string, samples: number, source: Source): Promise<Description> {
  const own = rootOf(text);
  const other = elementsAt(own, "BinaryOnly")[0]?.attributes.MetadataFile;
  try {
    const ome = other ? rootOf(descriptionIn(await source.companion(other))) : own;
    return layoutIn(ome, own.attributes.UUID, samples);
  } catch (error) {
    if (!(error instanceof MissingFile)) throw error;
    const reason = `This OME-TIFF keeps its channels and voxel sizes in another file. ${error.message}`;
    return { axes: [], entries: new Map(), lack: { reason, missing: true } };
  }
}

/** The first image that has pages in the file with this `uuid`. */
function layoutIn(ome: XmlElement, uuid: string | undefined, samples: number): Description {
  // A set of files shares one description, and each block names the file that has its pages.
  const blocksOf = (pixels: XmlElement) =>
    elementsAt(pixels, "TiffData").filter((block) =>
      elementsAt(block, "UUID").every(({ text }) => !uuid || text === uuid),
    );
  const images = elementsAt(ome, "Image", "Pixels");
  const pixels = images.find((each) => blocksOf(each).length) ?? images[0];
  if (!pixels) throw damaged("its OME description has no image");
  const { attributes } = pixels;
  const order = attributes.DimensionOrder ?? "XYCZT";
  if (!/^XY(ZCT|ZTC|CZT|CTZ|TCZ|TZC)$/.test(order))
    throw new Refusal(`This OME-TIFF's DimensionOrder, ${quoted(order)}, cannot be read.`);
  // SizeC counts the samples within a page too.
  const sizeOf = (letter: string) =>
    Math.ceil(Number(attributes[`Size${letter}`] ?? 1) / (letter === "C" ? samples : 1));
  const axes = [...order.slice(2)].reverse().map((letter) => ({ letter, size: sizeOf(letter) }));
  checkAxes(axes);

  const planes = new Map<number, number>();
  const total = pageCount(axes);
  for (const block of blocksOf(pixels)) {
    const { IFD, PlaneCount = IFD === undefined ? total : 1 } = block.attributes;
    const first = axes.reduce(
      (plane, { letter, size }) => plane * size + Number(block.attributes[`First${letter}`] ?? 0),
      0,
    );
    if (!(Number.isInteger(first) && first >= 0 && planes.size <= total))
      throw damaged("its OME description places its pages wrongly");
    for (let k = 0; k < Number(PlaneCount) && first + k < total; k++) planes.set(Number(IFD ?? 0) + k, first + k);
  }
  if (!planes.size) for (let k = 0; k < total; k++) planes.set(k, k);

  const [unit, ...units] = [..."XYZ"].map((axis) => attributes[`PhysicalSize${axis}Unit`] ?? "µm");
  const sides = [unit, ...units].map(
    (own, d) => Number(attributes[`PhysicalSize${"XYZ"[d]}`]) * lengthRatio(own, unit),
  );
  const voxel = sides[0] > 0 ? { sides: sides.map((side) => side || sides[0]), unit } : undefined;
  return { writer: "OME", axes, planes, entries: new Map(), voxel };
}
