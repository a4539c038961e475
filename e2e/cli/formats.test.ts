import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { TEST_AZURE, putInAzure } from "../testing/azure";
import { test } from "../testing/fixtures";
import { METER, captureFiles } from "../testing/meter-data";
import { TEST_HDFS, table } from "../testing/scratch";
import { putInHdfs } from "../testing/stores";

const written = (name) => readFileSync(`engine/testing/files/${name}`);

test.skipIf(!TEST_AZURE)(
  "meter readings in Capture files on Azure are summed up",
  async ({ scratch, ring }) => {
    const { container, connection, key } = await putInAzure(await captureFiles());
    const path = `wasbs://${container}@${connection.account}.blob.core.windows.net/hub/*/2016/12/*/*/*/*`;
    const time = "CAST(Body->>'Date' AS TIMESTAMP)";
    const usage = "CAST(Body->>'ElectricityUsage' AS INTEGER)";
    const figures = { n: "int count(*)", least: `int min(${usage})`, most: `int max(${usage})` };
    scratch.project(
      { events: { connection: "blob", path } },
      {
        hourly: table("events", ["hour"], {
          hour: `timestamp date_trunc('hour', ${time})`,
          ...figures,
          mean: `decimal avg(${usage})`,
        }),
        daily: table("events", ["customer", "day"], {
          customer: "text Body->>'CustomerId'",
          day: `date CAST(${time} AS DATE)`,
          ...figures,
        }),
      },
      { blob: connection },
    );
    await scratch.migrated({ WIDEROW_SECRET_BLOB: key, TZ: "America/Chicago" });

    const [hour, ...others] = await ring.rows(`SELECT * FROM ${scratch.keyspace}.hourly`);
    const { readings, least, most, average } = METER;
    expect(others).toEqual([]);
    expect(hour).toMatchObject({
      hour: new Date("2016-12-31T15:00Z"),
      n: readings.length,
      least,
      most,
    });
    expect(String(hour.mean)).toBe(average);
    const days = await ring.rows(`SELECT * FROM ${scratch.keyspace}.daily`);
    expect(days).toHaveLength(new Set(readings.map((one) => one.CustomerId)).size);
    for (const day of days) {
      const own = readings
        .filter((one) => one.CustomerId === day.customer)
        .map((one) => one.ElectricityUsage);
      expect(day).toMatchObject({ n: own.length, least: Math.min(...own), most: Math.max(...own) });
      expect(String(day.day)).toBe("2016-12-31");
    }
  },
);

test.skipIf(!TEST_HDFS)(
  "each format is migrated from HDFS, past folders that a filter leaves out",
  async ({ scratch, ring }) => {
    const { keyspace } = scratch;
    const put = (name, content) => putInHdfs(`/${keyspace}/${name}`, content);
    await put("sales/dt=2024-01-01/0", written("types.parquet"));
    await put("sales/dt=2024-01-02/0", written("types.parquet").subarray(0, 99));
    const count = { k: "int 1", n: "int count(*)" };
    scratch.project(
      {
        parquet: { connection: "lake", path: `/${keyspace}/sales` },
        avro: await put("avro", written("types-snappy.avro")),
        json: await put("json", gzipSync('{"id":9007199254740993,"Order Total":[1.10]}')),
        bzip2: await put("bzip2", written("rows.csv.bz2")),
        zstd: await put("zstd", written("rows.csv.zst")),
      },
      {
        parquet: table(
          "parquet",
          ["dt"],
          { dt: "date", n: 'varint "ID"' },
          { where: `dt = '2024-01-01' AND "ID" > 0` },
        ),
        avro: table("avro", ["n"], { n: "bigint odd", span: "duration min(span)" }),
        json: table("json", ["n"], { n: "bigint id", "Order Total": "list<decimal>" }),
        bzip2: table("bzip2", ["k"], count),
        zstd: table("zstd", ["k"], count),
      },
    );
    const { sources } = await scratch.migrated();
    const stored = async (name) =>
      String((await ring.rows(`SELECT n FROM ${keyspace}.${name}`))[0].n);
    expect(await Promise.all(Object.keys(sources).map(stored))).toEqual([
      "18446744073709551615",
      "-5000000000000001",
      "9007199254740993",
      "10001",
      "10001",
    ]);
  },
);
