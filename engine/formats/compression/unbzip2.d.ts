/** The package's own stream unpacks all that it holds at once, so its block decoder is used. */
declare module "unbzip2-stream/lib/bzip2.js" {
  /** Gives the next bits. Null moves on to the start of a byte. */
  type Bits = (count: number | null) => number;
  const bzip2: {
    /** Gives the size of the stream's blocks, in 100,000s. */
    header(bits: Bits): number;
    /** Gives the checksum so far, or null at the end of the stream. */
    decompress(
      bits: Bits,
      put: (byte: number) => void,
      work: Int32Array,
      size: number,
      checksum: number,
    ): number | null;
  };
  export default bzip2;
}
