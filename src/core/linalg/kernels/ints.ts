// AssemblyScript. A byte address, indexed like an array of 32-bit integers.
@unmanaged
export class Ints {
  @inline
  @operator("[]")
  get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>i) << 2));
  }

  @inline
  @operator("[]=")
  set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>i) << 2), value);
  }

  /** The same memory from entry i on. */
  @inline
  from(i: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((<usize>i) << 2));
  }

  fill(count: i32, value: i32): void {
    for (let i = 0; i < count; i++) this[i] = value;
  }
}
