// Packs imported numbers for storage in a scene.
import { zlibSync } from "fflate";
import { STORED_TYPES, type Stored } from "../../scene/stored";
import { latin1 } from "../read/bytes";

/** Lists this short stay readable. */
const LONGEST_PLAIN = 64;

/** In the narrowest type that holds every value exactly. */
export function packNumbers(values: Float64Array | Int32Array | Uint8Array): Stored {
  if (values.length <= LONGEST_PLAIN && values.every(Number.isFinite)) return Array.from(values);
  const as = (type: keyof typeof STORED_TYPES) => {
    const converted = new STORED_TYPES[type](values.length);
    converted.set(values);
    return converted;
  };
  const narrow = ["uint8", "int32", "float32"] as const;
  const type = narrow.find((each) => as(each).every((value, k) => Object.is(value, values[k]))) ?? "float64";
  const bytes = zlibSync(new Uint8Array(as(type).buffer), { level: 4 });

  return { type, length: values.length, zlib: btoa(latin1(bytes)) };
}
