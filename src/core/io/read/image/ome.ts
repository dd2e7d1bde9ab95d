// The XML in an OME-TIFF's description: see the OME-TIFF specification and the element Pixels of OME's schema.
import { Refusal } from "../../../scene/refusal";
import { damaged } from "../bytes";
import { quoted } from "../scanner";
import { elementsAt, parseXml } from "../xml";
import { lengthRatio } from "./lengths";
import { checkAxes, type Description, pageCount } from "./tiff-stack";

export function omeDescription(text: string, samples: number): Description {
  const [ome] = elementsAt(parseXml(text), "OME");
  const [pixels] = ome ? elementsAt(ome, "Image", "Pixels") : [];
  if (!pixels) {
    const other = ome && elementsAt(ome, "BinaryOnly")[0]?.attributes.MetadataFile;
    if (!other) throw damaged("its OME description has no image");
    return { axes: [], entries: new Map() };
  }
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
  const blocks = elementsAt(pixels, "TiffData");
  for (const block of blocks) {
    // A set of files shares one description, and each block names the file that has its pages.
    const [file] = elementsAt(block, "UUID");
    if (file && ome.attributes.UUID && file.text !== ome.attributes.UUID) continue;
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
