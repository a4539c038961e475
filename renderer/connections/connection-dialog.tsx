import { CircleCheck } from "lucide-react";
import { useState } from "react";
import { Failure, problemOf } from "../../app/failure";
import { connectionFrom } from "../../app/model/addresses";
import { freeName } from "../../app/model/naming";
import { addressOf, loginOf } from "../../app/project/connections";
import { connectionSchema } from "../../app/project/connection-schema";
import type { Connection } from "../../app/project/schema";
import { callHost } from "../host";
import { Dialog } from "../parts/dialog";
import { Input, Select } from "../parts/fields";
import { ProblemBanner } from "../parts/problem-banner";
import type { Known } from "../stores/catalog";
import { commit, connect, useProject } from "../stores/project";
import { choose, idOf, setOpen } from "../stores/tree";
import { keepSecret, useSecretsNote } from "./password-dialog";

type Kind = Connection["kind"];

export const KINDS: Readonly<Record<Kind, { label: string; address?: string; example?: string }>> =
  {
    oracle: { label: "Oracle", address: "Address", example: "host:1521/service, or a JDBC URL" },
    hdfs: { label: "HDFS", address: "Address", example: "webhdfs://namenode:9870" },
    cassandra: { label: "Cassandra", address: "Hosts", example: "host:9042, other-host:9042" },
    files: { label: "Files", address: "Folder", example: "Absolute, or from the project's folder" },
    local: { label: "Local Cassandra" },
  };
const KIND_OPTIONS = Object.entries(KINDS).map(
  ([kind, { label }]) => [kind as Kind, label] as const,
);

/** Adds a connection, or changes the one named `was`. */
export function ConnectionDialog({ was }: { was?: string }) {
  const { connections } = useProject();
  const old = was === undefined ? undefined : connections[was];
  const [form, setForm] = useState({
    kind: old?.kind ?? "oracle",
    name: was ?? "",
    address: old ? addressOf(old) : "",
    user: (old && "user" in old && old.user) || "",
    dataCenter: (old?.kind === "cassandra" && old.dataCenter) || "",
    password: "",
  });
  const [test, setTest] = useState<Known<string> | "testing">({});
  const secretsNote = useSecretsNote();
  const change = (part: Partial<typeof form>) => {
    setForm({ ...form, ...part });
    setTest({});
  };

  const { kind } = form;
  const { address, example } = KINDS[kind];
  const usualName = freeName(kind, Object.keys(connections));
  const hasLogin = kind === "oracle" || kind === "cassandra";

  function entered() {
    const { connection, secret } = connectionFrom(kind, form.address, form.user, form.dataCenter);
    const [issue] = connectionSchema.safeParse(connection).error?.issues ?? [];
    if (issue)
      throw new Failure(
        "usage",
        `The ${issue.path[0] === "user" ? "user" : "address"} ${issue.message}.`,
      );
    return { name: form.name.trim() || usualName, connection, secret: form.password || secret };
  }

  async function runTest() {
    setTest("testing");
    try {
      setTest({ value: (await callHost("testConnection", entered())).reached });
    } catch (error) {
      setTest({ problem: { ...problemOf(error), place: undefined } });
    }
  }

  async function keep() {
    const { name, connection, secret } = entered();
    if (secret !== undefined && loginOf(connection)) await keepSecret(name, connection, secret);
    commit([{ kind: "putConnection", name, connection, was }]);
    if (Object.keys(connections).length === 1) connect();
    const id = idOf({ connection: name, folder: [] });
    setOpen(id, kind !== "local");
    choose({ id, connection: name });
  }

  return (
    <Dialog
      title={was === undefined ? "Add a connection" : `Connection ${was}`}
      action={{ label: "Save", act: keep }}
      beside={
        <button
          type="button"
          className="button apart"
          disabled={test === "testing"}
          onClick={runTest}
        >
          {test === "testing" ? "Testing…" : "Test"}
        </button>
      }
    >
      <div className="fields">
        <Select
          label="Kind"
          value={kind}
          options={KIND_OPTIONS}
          onChange={(chosen) => change({ kind: chosen })}
        />
        <Input
          label="Name"
          placeholder={usualName}
          value={form.name}
          onChange={(name) => change({ name })}
        />
      </div>
      {address ? (
        <Input
          label={address}
          placeholder={example}
          value={form.address}
          onChange={(text) => change({ address: text })}
        />
      ) : (
        <p className="muted">
          A real Cassandra 5 that Widerow fetches once, starts and stops. It keeps its data.
        </p>
      )}
      {(hasLogin || kind === "hdfs") && (
        <div className="fields">
          <Input
            label="User"
            placeholder={kind === "oracle" ? "" : "Optional"}
            value={form.user}
            onChange={(user) => change({ user })}
          />
          {hasLogin && (
            <Input
              label="Password"
              type="password"
              autoComplete="off"
              placeholder={old && loginOf(old) ? "Unchanged" : ""}
              value={form.password}
              onChange={(password) => change({ password })}
            />
          )}
        </div>
      )}
      {hasLogin && <p className="caption">{secretsNote}</p>}
      {kind === "cassandra" && (
        <Input
          label="Data centre"
          placeholder="Needed only if there are several"
          value={form.dataCenter}
          onChange={(dataCenter) => change({ dataCenter })}
        />
      )}
      {test !== "testing" && test.problem && <ProblemBanner problem={test.problem} />}
      {test !== "testing" && test.value && (
        <div className="banner good" role="status">
          <CircleCheck /> <div>{test.value}</div>
        </div>
      )}
    </Dialog>
  );
}
