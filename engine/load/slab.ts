/** Up to here a loop copies faster than a call, which also leaves garbage. */
const SHORT = 256;

/** Bytes that many short pieces are copied to or from. */
export class Slab {
  readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Copies a piece of another slab to `at`, and gives where it ends there. */
  put(at: number, from: Slab, start: number, end: number): number {
    if (end - start > SHORT) return at + from.bytes.copy(this.bytes, at, start, end);
    const { view } = this;
    const source = from.view;
    const shift = at - start;
    let byte = start;
    for (; byte + 4 <= end; byte += 4)
      view.setInt32(byte + shift, source.getInt32(byte, true), true);
    for (; byte < end; byte++) view.setUint8(byte + shift, source.getUint8(byte));
    return end + shift;
  }
}
