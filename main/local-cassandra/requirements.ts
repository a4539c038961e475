import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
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

function onPath(program: string): string[] {
  const folders = [
    ...(process.env.PATH ?? "").split(delimiter),
    ...HOMEBREW.map((at) => `${at}/bin`),
  ].filter(Boolean);
  return folders.map((folder) => join(folder, program)).filter((path) => existsSync(path));
}

function installedIn(parent: string, ...inner: string[]): string[] {
  const names = existsSync(parent) ? readdirSync(parent) : [];
  return names.map((name) => join(parent, name, ...inner, "bin", JAVA));
}

/** Many machines have a newer Java as their default, and a fitting one beside it. */
function javaCandidates(): string[] {
  const { WIDEROW_JAVA, JAVA_HOME, ProgramFiles } = process.env;
  if (WIDEROW_JAVA) return [WIDEROW_JAVA];
  const usual = [...(JAVA_HOME ? [join(JAVA_HOME, "bin", JAVA)] : []), ...onPath(JAVA)];
  const others = [
    ...installedIn("/usr/lib/jvm"),
    ...installedIn("/Library/Java/JavaVirtualMachines", "Contents", "Home"),
    ...HOMEBREW.flatMap((at) => FITTING.map((version) => `${at}/opt/openjdk@${version}/bin/java`)),
    ...(ProgramFiles
      ? WINDOWS_VENDORS.flatMap((name) => installedIn(join(ProgramFiles, name)))
      : []),
  ];
  return usual.length > 0 ? [...usual, ...others] : [];
}

async function versionOf(java: string): Promise<number | undefined> {
  const options = { env: withoutSecrets(), timeout: 20_000, windowsHide: true };
  const answer = await promisify(execFile)(java, ["-version"], options).catch(() => undefined);
  const version = /version "(?:1\.)?(\d+)/.exec(answer?.stderr ?? "")?.[1];
  return version ? Number(version) : undefined;
}

/** Finds what the local Cassandra needs, or fails with what to install. */
export async function findTools(): Promise<Tools> {
  const versions = new Set<number>();
  let java: string | undefined;
  for (const candidate of javaCandidates()) {
    const version = await versionOf(candidate);
    if (version !== undefined) versions.add(version);
    if (version === undefined || !FITTING.includes(version)) continue;
    java = candidate;
    break;
  }
  const [maven] = onPath(MAVEN);
  const lacksMaven = !maven && !hasJars();
  if (java && !lacksMaven) return { java, maven };

  const found = versions.size > 0 ? `only Java ${[...versions].join(" and ")} was` : "none was";
  const needs = [
    ...(java ? [] : [`Java 11 or 17 (${found} found)`]),
    ...(lacksMaven ? ["Maven, to fetch it once (mvn is not on the PATH)"] : []),
  ];
  const lacking = [...(java ? [] : ["java" as const]), ...(lacksMaven ? ["maven" as const] : [])];
  throw new Failure("local-cassandra", `The local Cassandra needs ${needs.join(", and ")}.`, {
    hint: howToInstall(lacking) + (java ? "" : " WIDEROW_JAVA can name a java that is elsewhere."),
  });
}

function howToInstall(lacking: readonly ("java" | "maven")[]): string {
  if (process.platform === "win32")
    return "Install what is missing, and add its bin folder to the PATH.";
  const [command, java] =
    process.platform === "darwin" ? ["brew", "openjdk@17"] : ["apt", "openjdk-17-jre-headless"];
  return `Install with "${command} install ${lacking.map((name) => (name === "java" ? java : name)).join(" ")}".`;
}
