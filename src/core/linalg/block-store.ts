// The blocks that a thread keeps from its recent factorisations, in a ring on a heap of their own.
import { Workspace } from "./workspace";

export interface Block {
  /** No other block has it, so it stands for this one in the keys of later fronts. */
  readonly serial: number;
  readonly bytes: number;
  /** Where it starts, counted through all turns of the ring. */
  start: number;
  dropped: number;
  smallestPivot: number;
}

/** Fresh memory is slow to touch, so the ring is no larger than is needed for neighbours to meet in it. */
const [STEP, LARGEST] = [24 * 2 ** 20, 96 * 2 ** 20];

/** A factorisation may fill this share of the ring, so that it never overwrites a block that it uses. */
const SHARE = 1 / 4;

/** Whether a factorisation whose blocks take so many bytes can keep them here. */
export const fitsInStore = (bytes: number): boolean => bytes <= SHARE * LARGEST;

/** The bytes of the ring for such factorisations. */
export const storeBytes = (bytes: number): number => Math.min(LARGEST, STEP * Math.ceil(bytes / SHARE / STEP));

/** New blocks overwrite the oldest. One that is still in demand when its turn draws near is moved to the front. */
export class BlockStore {
  readonly space = Workspace.acquire();
  /** In the order of their starts. */
  private readonly blocks = new Map<string, Block>();
  private readonly base = this.space.top;
  private capacity = 0;
  private head = 0;
  private serials = 0;
  /** A block is moved if it would be overwritten by the time that the head is here. That is after the present factorisation. */
  private reach = 0;

  /** Begins a factorisation whose blocks take `bytes`, the largest of them `largest`. The heap beyond the ring is its scratch. */
  begin(bytes: number, largest: number): void {
    if (storeBytes(bytes) > this.capacity) {
      [this.capacity, this.head] = [storeBytes(bytes), 0];
      this.blocks.clear();
    }
    this.space.extendTo(this.base + this.capacity);
    this.reach = this.head + Math.max(bytes + largest, SHARE * this.capacity);
    for (const [key, { start }] of this.blocks) {
      if (start >= this.head - this.capacity) break;
      this.blocks.delete(key);
    }
  }

  addressOf = ({ start }: Block): number => this.base + (start % this.capacity);

  /** The block of this key, if it is here. It then stays until the next `begin`. */
  find(key: string): Block | undefined {
    const block = this.blocks.get(key);
    if (!block || block.start >= this.reach - this.capacity) return block;
    this.blocks.delete(key);
    if (block.start < this.head - this.capacity) return undefined;
    const from = this.addressOf(block) / 8;
    block.start = this.claim(block.bytes);
    this.space.doubles.copyWithin(this.addressOf(block) / 8, from, from + block.bytes / 8);
    this.blocks.set(key, block);
    return block;
  }

  /** Room for a new block, which the caller fills at once. */
  add(key: string, bytes: number, pivots: Pick<Block, "dropped" | "smallestPivot">): Block {
    const block = { serial: this.serials++, bytes, start: this.claim(bytes), ...pivots };
    this.blocks.set(key, block);
    return block;
  }

  private claim(bytes: number): number {
    const left = this.capacity - (this.head % this.capacity);
    if (bytes > left) this.head += left;
    this.head += bytes;
    return this.head - bytes;
  }
}
