import type { Connection } from "../../app/project/schema";

type Kind = Connection["kind"];

/** What each kind of connection is called, and how its form asks for the address. */
export const KINDS: Readonly<Record<Kind, { label: string; address?: string; example?: string }>> =
  {
    oracle: {
      label: "Oracle",
      address: "Address",
      example: "host:1521/service, a JDBC URL or an alias",
    },
    hdfs: { label: "HDFS", address: "Address", example: "webhdfs://namenode:9870" },
    azure: {
      label: "Azure Blob",
      address: "Account",
      example: "Its name, a connection string, a SAS URL or wasbs://…",
    },
    hbase: { label: "HBase", address: "Address", example: "Its REST gateway: http://host:8080" },
    cassandra: { label: "Cassandra", address: "Hosts", example: "host:9042, other-host:9042" },
    files: { label: "Files", address: "Folder", example: "Absolute, or from the project's folder" },
    local: { label: "Local Cassandra" },
  };

export const KIND_OPTIONS = Object.entries(KINDS).map(
  ([kind, { label }]) => [kind as Kind, label] as const,
);
