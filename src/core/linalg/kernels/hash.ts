// AssemblyScript. Content keys.

/** The finaliser of SplitMix64 (Steele, Lea and Flood 2014), in which every bit affects every other. */
function mixed(word: u64): u64 {
  const first = (word ^ (word >> 30)) * (((<u64>0xbf58476d) << 32) | 0x1ce4e5b9);
  const second = (first ^ (first >> 27)) * (((<u64>0x94d049bb) << 32) | 0x133111eb);
  return second ^ (second >> 31);
}

/** Folds `length` bytes into the eight at `state`. The eight bytes after the data are overwritten. */
export function absorb(length: i32, data: usize, state: usize): void {
  store<u64>(data + length, 0);
  let hash = mixed(load<u64>(state) + <u64>length + 1);
  for (let k = 0; k < length; k += 8) hash = mixed(hash ^ load<u64>(data + k)) + 1;
  store<u64>(state, hash);
}
