import { MultiBar, type SingleBar } from "cli-progress";
import type { Progress } from "../../app/progress";
import { clipped, plural } from "../../app/words";
import { inert, say } from "./terminal";

const STEPS = 1000;
/** Without a terminal, a long stage still says this often that it is alive. */
const HEARTBEAT_MS = 10_000;

function label({ stage, subject }: Progress): string {
  return `${stage.padEnd(7)} ${inert(clipped(subject, 27)).padEnd(28)}`;
}

/** One bar at a time on a terminal, and a line for each finished stage anywhere. */
export class ProgressBars {
  private shown:
    | { readonly about: string; readonly since: number; readonly before: number; spoke: number }
    | undefined;
  private drawn: { readonly box: MultiBar; readonly bar: SingleBar } | undefined;

  update(progress: Progress): void {
    const now = performance.now();
    const about = label(progress);
    if (this.shown?.about !== about)
      this.shown = { about, since: now, before: progress.rows, spoke: now };
    const seconds = (now - this.shown.since) / 1000;
    // A resumed stage starts with rows that it has not had to do.
    const done = progress.rows - this.shown.before;
    const rate = seconds >= 1 ? `, ${plural(Math.round(done / seconds), "row")} a second` : "";
    const detail =
      progress.rows > 0 || progress.finished ? plural(progress.rows, "row") + rate : "";

    if (progress.finished) return this.say(`${about} ${detail}`);
    if (process.stderr.isTTY) return this.draw(about, detail, progress.fraction ?? 0);
    if (now - this.shown.spoke < HEARTBEAT_MS) return;
    this.shown.spoke = now;
    say(`${about} ${detail} so far`);
  }

  /** Says something without the bar getting in its way. */
  say(text: string): void {
    this.clear();
    say(text);
  }

  clear(): void {
    this.drawn?.box.stop();
    this.drawn = undefined;
  }

  private draw(about: string, detail: string, fraction: number): void {
    if (!this.drawn) {
      const box = new MultiBar({
        format: "{about} {bar} {percentage}% {detail}",
        barCompleteChar: "█",
        barIncompleteChar: "░",
        barsize: 20,
        clearOnComplete: true,
      });
      this.drawn = { box, bar: box.create(STEPS, 0, { about, detail }) };
    }
    this.drawn.bar.update(Math.floor(fraction * STEPS), { about, detail });
  }
}
