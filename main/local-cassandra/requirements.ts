import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import { Failure } from "../../app/failure";
import { withoutSecrets } from "../host/processes";
import { hasJars } from "./jars";

/** The versions of Java that Cassandra 5.0 runs on. */
const FITTING = [11, 17];
const JAVA = process.platform === "win32" ? "java.exe" : "java";
const MAVEN = process.platform === "win32" ? "mvn.cmd" : "mvn";
/** An app that the Finder opens does not have these on its PATH. */
const HOMEBREW = process.platform === "darwin" ? ["/opt/homebrew", "/usr/local"] : [];
const WINDOWS_VENDORS = ["Eclipse Adoptium", "Microsoft", "Java", "Amazon Corretto", "Zulu"];

export interface Tools {
  readonly java: string;
  /** Absent once the jars have been fetched, when it is no longer needed. */
  readonly maven?: string;
}

/** Whole paths, since a program is started in another folder. Windows allows quotes in its PATH. */
function onPath(program: string): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return [...folders, ...HOMEBREW.map((at) => `${at}/bin`)]
    .map((folder) => resolve(folder.replace(/^"(.*)"$/, "$1"), program))
    .filter((path) => existsSync(path));
}

function installedIn(parent: string, ...inner: string[]): string[] {
  try {
    return readdirSync(parent).map((name) => join(parent, name, ...inner, "bin", JAVA));
  } catch {
    return [];
  }
}

/** Many machines have a newer Java as their default, and a fitting one beside it. */
function javaCandidates(): string[] {
  const { WIDEROW_JAVA, JAVA_HOME, ProgramFiles } = process.env;
  if (WIDEROW_JAVA) {
    return [basename(WIDEROW_JAVA) === WIDEROW_JAVA ? WIDEROW_JAVA : resolve(WIDEROW_JAVA)];
  }
  const usual = [...(JAVA_HOME ? [resolve(JAVA_HOME, "bin", JAVA)] : []), ...onPath(JAVA)];
  // Maven finds its own Java in these two ways alone.
  if (usual.length === 0) return [];
  const others = [
    ...installedIn("/usr/lib/jvm"),
    ...installedIn("/Library/Java/JavaVirtualMachines", "Contents", "Home"),
    ...HOMEBREW.flatMap((at) => FITTING.map((version) => `${at}/opt/openjdk@${version}/bin/java`)),
    ...(ProgramFiles
      ? WINDOWS_VENDORS.flatMap((name) => installedIn(join(ProgramFiles, name)))
      : []),
  ];
  return [...usual, ...others];
}

async function versionOf(java: string): Promise<number | undefined> {
  const options = { env: withoutSecrets(), timeout: 20_000, windowsHide: true };
  const answer = await promisify(execFile)(java, ["-version"], options).catch(() => undefined);
  const version = /version "(?:1\.)?(\d+)/.exec(answer?.stderr ?? "")?.[1];
  return version ? Number(version) : undefined;
}

/** The first Java that fits, or else the versions of those that do not. */
async function findJava(): Promise<{ java?: string; unfit: number[] }> {
  const unfit = new Set<number>();
  for (const java of javaCandidates()) {
    const version = await versionOf(java);
    if (version === undefined) continue;
    if (FITTING.includes(version)) return { java, unfit: [] };
    unfit.add(version);
  }
  return { unfit: [...unfit] };
}

/** Finds what the local Cassandra needs, or fails with what to install. */
export async function findTools(): Promise<Tools> {
  const { java, unfit } = await findJava();
  const [maven] = onPath(MAVEN);
  const lacksMaven = !maven && !hasJars();
  if (java && !lacksMaven) return { java, maven };

  const found = unfit.length > 0 ? `only Java ${unfit.join(" and ")} was` : "none was";
  const needs = [
    ...(java ? [] : [`Java 11 or 17 (${found} found)`]),
    ...(lacksMaven ? ["Maven, to fetch it once (mvn is not on the PATH)"] : []),
  ];
  const hint = [howToInstall(!java, lacksMaven), ...(java ? [] : [whereJavaIsSought()])].join(" ");
  const message = `The local Cassandra needs ${needs.join(", and ")}.`;
  throw new Failure("local-cassandra", message, { hint });
}

function howToInstall(lacksJava: boolean, lacksMaven: boolean): string {
  if (process.platform === "win32")
    return "Install what is missing, and add its bin folder to the PATH.";
  const [command, java] =
    process.platform === "darwin" ? ["brew", "openjdk@17"] : ["apt", "openjdk-17-jre-headless"];
  const packages = [...(lacksJava ? [java] : []), ...(lacksMaven ? ["maven"] : [])];
  return `Install with "${command} install ${packages.join(" ")}".`;
}

function whereJavaIsSought(): string {
  const { WIDEROW_JAVA } = process.env;
  return WIDEROW_JAVA
    ? `Only ${WIDEROW_JAVA} was tried, since WIDEROW_JAVA names it. It must be the program, such as bin/${JAVA}.`
    : "WIDEROW_JAVA can name a java that is elsewhere.";
}
