import { copyFileSync, mkdtempSync, readdirSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { delimiter, join } from "node:path";
import { LOOPBACK, cached, mustRun } from "./processes";

function fetchSpark(folder: string): void {
  mustRun("python3", ["-m", "venv", folder]);
  mustRun(join(folder, "bin/pip"), ["install", "--quiet", "pyspark==3.5.10"]);
  copyFileSync("e2e/servers/spark.pom.xml", join(folder, "pom.xml"));
  const goal = [
    "dependency:copy-dependencies",
    "-DoutputDirectory=jars",
    "-DexcludeTransitive=true",
  ];
  mustRun("mvn", ["--batch-mode", "--quiet", ...goal], { cwd: folder });
}

/** PySpark, with the jars of the connector, Avro, Azure and H2. It listens on loopback only. */
export function installedSpark() {
  const folder = cached("pyspark-3.5.10", fetchSpark);
  const bin = join(folder, "bin");
  const jars = readdirSync(join(folder, "jars")).map((jar) => join(folder, "jars", jar));
  const settings = {
    "spark.jars": jars.join(","),
    "spark.driver.host": LOOPBACK,
    "spark.ui.enabled": "false",
  };
  return {
    submit: join(bin, "spark-submit"),
    python: join(bin, "python"),
    jars,
    settings,
    /** The same settings, for `submit`. */
    args: Object.entries(settings).flatMap(([key, value]) => ["--conf", `${key}=${value}`]),
    env: { PATH: bin + delimiter + (process.env.PATH ?? ""), SPARK_LOCAL_IP: LOOPBACK },
  };
}

/** Hadoop finds an Azure account in the name of its host. */
export const AZURE_HOST = "widerow.blob.localhost";

/** The same Spark, set up in `folder` to start quickly on a few rows. */
export function sparkForTests(folder: string, more: Readonly<Record<string, string>> = {}) {
  const { submit, settings, env } = installedSpark();
  const conf = mkdtempSync(join(folder, "spark-conf-"));
  writeFileSync(join(conf, "hosts"), `${LOOPBACK} localhost ${hostname()} ${AZURE_HOST}\n`);
  const java = `-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -Djdk.net.hosts.file=${join(conf, "hosts")}`;
  const all = {
    ...settings,
    "spark.driver.extraJavaOptions": java,
    "spark.executor.extraJavaOptions": java,
    "spark.local.dir": conf,
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    ...more,
  };
  const lines = Object.entries(all).map(([key, value]) => `${key} ${value}\n`);
  writeFileSync(join(conf, "spark-defaults.conf"), lines.join(""));
  return { submit, env: { ...env, SPARK_CONF_DIR: conf } };
}

/** H2 in Oracle's mode stands in for Oracle, whose JDBC driver cannot log in to the tests' server. */
export function runInH2(url: string, password: string, script: string): void {
  const login = ["-url", url, "-user", "hr", "-password", password];
  const classPath = installedSpark().jars.join(delimiter);
  mustRun("java", ["-cp", classPath, "org.h2.tools.RunScript", ...login, "-script", script]);
}
