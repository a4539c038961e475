import { copyFileSync, readdirSync } from "node:fs";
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
