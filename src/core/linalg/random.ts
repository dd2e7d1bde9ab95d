// Reproducible random numbers.
/**
 * Uniform numbers in [0, 1): a Weyl sequence passed through MurmurHash3's 32-bit finaliser.
 * Stored scenes name their seeds, so this sequence must never change.
 */
export function seededRandom(seed: number): () => number {
  let state = scramble(seed | 0);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (scramble(state) >>> 0) / 2 ** 32;
  };
}

function scramble(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** A standard normal number from two uniform ones (Box and Muller 1958). */
export const normalDraw = (random: () => number): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
