// A zip archive's directory. fflate's own reader checks neither sizes nor checksums.
import { Refusal } from "../../../scene/refusal";
import { cutShort, damaged, integersOf, span } from "../bytes";
import { checkArrays } from "../data";
import { checkCrc, inflate } from "../inflate";

export interface Member {
  name: string;
  size: number;
  unpack(): Uint8Array;
}

const MEMBER = 0x02014b50;
const END = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const SEE_ZIP64 = 0xffffffff;

export function zipMembers(bytes: Uint8Array): Member[] {
  const read = integersOf(bytes, true);
  // The last record is followed by a comment of up to 64 kB.
  let end = bytes.length - 22;
  while (read(end, 4) !== END) if (--end < bytes.length - 22 - 65535) throw cutShort();
  const zip64 = end >= 20 && read(end - 20, 4) === ZIP64_LOCATOR ? read(end - 12, 8) : 0;
  const count = zip64 ? read(zip64 + 32, 8) : read(end + 10, 2);
  let next = zip64 ? read(zip64 + 48, 8) : read(end + 16, 4);
  checkArrays(count);

  return Array.from({ length: count }, () => {
    const at = next;
    if (read(at, 4) !== MEMBER) throw damaged("its list of contents is broken");
    const name = new TextDecoder().decode(span(bytes, at + 46, read(at + 28, 2)));
    let extra = at + 46 + read(at + 28, 2);
    const extrasEnd = extra + read(at + 30, 2);
    next = extrasEnd + read(at + 32, 2);
    // Extra field 1 holds, in this order, those of the three numbers that are marked as too large.
    while (extra < extrasEnd && read(extra, 2) !== 1) extra += 4 + read(extra + 2, 2);
    let wide = 0;
    const [size, packedSize, header] = [24, 20, 42].map((field) =>
      read(at + field, 4) === SEE_ZIP64 ? read(extra + 4 + 8 * wide++, 8) : read(at + field, 4),
    );
    const unpack = () => {
      const method = read(at + 10, 2);
      if (read(at + 8, 2) & 1) throw new Refusal("This archive is encrypted. Save it without a password.");
      if (method !== 0 && method !== 8)
        throw new Refusal("This archive's compression cannot be read. Save it with numpy.savez_compressed.");
      const packed = span(bytes, header + 30 + read(header + 26, 2) + read(header + 28, 2), packedSize);
      const content = method ? inflate(packed, size) : span(packed, 0, size);
      checkCrc(content, read(at + 16, 4));
      return content;
    };
    return { name, size: Math.max(size, packedSize), unpack };
  });
}
