// An exported figure carries its packed work: in a PNG text chunk, or in an SVG's metadata.
const KEYWORD = "mesoscope\0";
/** The signature, and the header chunk that must come first. */
const PNG_HEAD = 33;

export const isPng = (bytes: Uint8Array): boolean => [0x89, 0x50, 0x4e, 0x47].every((byte, k) => bytes[k] === byte);

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

export function taggedPng(png: Uint8Array, packed: string): Uint8Array<ArrayBuffer> {
  const chunk = new TextEncoder().encode(`tEXt${KEYWORD}${packed}`);
  const tagged = new Uint8Array(png.length + chunk.length + 8);
  const numbers = new DataView(tagged.buffer);
  tagged.set(png.subarray(0, PNG_HEAD));
  numbers.setUint32(PNG_HEAD, chunk.length - 4);
  tagged.set(chunk, PNG_HEAD + 4);
  numbers.setUint32(PNG_HEAD + 4 + chunk.length, crc32(chunk));
  tagged.set(png.subarray(PNG_HEAD), PNG_HEAD + 8 + chunk.length);
  return tagged;
}

export function pngTag(png: Uint8Array): string | undefined {
  const numbers = new DataView(png.buffer, png.byteOffset, png.length);
  const text = (start: number, length: number) => new TextDecoder().decode(png.subarray(start, start + length));
  for (let at = 8; at + 12 <= png.length; at += 12 + numbers.getUint32(at)) {
    if (text(at + 4, 4 + KEYWORD.length) === `tEXt${KEYWORD}`)
      return text(at + 8 + KEYWORD.length, numbers.getUint32(at) - KEYWORD.length);
  }
  return undefined;
}

export const taggedSvg = (svg: string, packed: string): string =>
  svg.replace(/<svg[^>]*>/, (open) => `${open}<metadata>mesoscope:${packed}</metadata>`);

export const svgTag = (svg: string): string | undefined => /mesoscope:(v\d+=[\w-]*)/.exec(svg)?.[1];
