import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Processes } from "./processes";

export function seedsAt(...addresses: readonly string[]) {
  const class_name = "org.apache.cassandra.locator.SimpleSeedProvider";
  return [{ class_name, parameters: [{ seeds: addresses.join(",") }] }];
}

/** Spares the local Cassandra of another home from fetching the jars again. */
export function lendJars(fromHome: string, toHome: string): void {
  const [from, to] = [join(fromHome, "cassandra"), join(toHome, "cassandra")];
  mkdirSync(to, { recursive: true });
  for (const jars of readdirSync(from).filter((one) => one.startsWith("jars-"))) {
    symlinkSync(join(from, jars), join(to, jars));
  }
}

/** A small Cassandra of one test: the product's local one, with the jars of the one in `plainHome`. */
export class OwnCassandra {
  private readonly home: string;
  private readonly file: string;
  private ended: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly processes: Processes,
    private readonly name: string,
    plainHome: string,
    changes: object,
  ) {
    this.home = join(processes.folder, name);
    const [own, plain] = [join(this.home, "cassandra"), join(plainHome, "cassandra")];
    lendJars(plainHome, this.home);
    const usual = JSON.parse(readFileSync(join(plain, "cassandra.yaml"), "utf8")) as object;
    this.file = join(own, "own.yaml");
    writeFileSync(this.file, JSON.stringify({ ...usual, ...changes }, null, 2));
  }

  /** Waits until it serves clients, and its log has `sign` in it. */
  async start(javaOptions = "", sign = ""): Promise<void> {
    // Java takes these after those of its command line, so they win.
    const options = `-Xms512m -Xmx512m -Xmn128m -XX:TieredStopAtLevel=1 -Dcassandra.config=${pathToFileURL(this.file)}`;
    const env = {
      ...process.env,
      WIDEROW_HOME: this.home,
      _JAVA_OPTIONS: `${options} ${javaOptions}`,
    };
    const name = `${this.name}-${Date.now()}`;
    const node = this.processes.start(name, process.execPath, ["dist/cli.cjs", "local"], { env });
    this.ended = node.ended;
    await node.until(
      (said) => said.includes("is running") && this.read("cassandra.log").includes(sign),
    );
  }

  /** Ends the node as a power cut would. */
  async kill(): Promise<void> {
    const { javaPid } = JSON.parse(this.read("keeper.json")) as { javaPid: number };
    process.kill(javaPid, "SIGKILL");
    await this.ended;
  }

  private read(name: string): string {
    return readFileSync(join(this.home, "cassandra", name), "utf8");
  }
}
