import { LONGEST_RECORD, recordTooLong } from "./limits";

/** Takes text as it arrives, and finds the records in it. */
export interface Splitter {
  write(text: string): void;
  end(): void;
}

/** Splits at any kind of line end. */
export class Lines implements Splitter {
  private pending = "";
  private afterReturn = false;
  private line = 1;

  constructor(private readonly emit: (text: string, line: number) => void) {}

  write(piece: string): void {
    if (piece === "") return;
    const text = this.afterReturn && piece.startsWith("\n") ? piece.slice(1) : piece;
    this.afterReturn = piece.endsWith("\r");
    const parts = text.split(/\r\n?|\n/);
    const last = parts.pop() ?? "";
    for (const part of parts) {
      this.emit(this.pending + part, this.line++);
      this.pending = "";
    }
    this.pending += last;
    if (this.pending.length > LONGEST_RECORD) throw recordTooLong(this.line);
  }

  end(): void {
    if (this.pending) this.emit(this.pending, this.line);
  }
}

export async function split(texts: AsyncIterable<string>, splitter: Splitter): Promise<void> {
  for await (const text of texts) splitter.write(text);
  splitter.end();
}
