import { CircleCheck } from "lucide-react";
import { useState } from "react";
import { problemOf } from "../../app/failure";
import {
  type ConnectionForm,
  connectionFrom,
  formOf,
  withKind,
  withPasted,
} from "../../app/model/connection-form";
import { freeName } from "../../app/model/naming";
import { needsSecret } from "../../app/project/logins";
import { callHost } from "../host";
import { Dialog } from "../parts/dialog";
import { Input, Select } from "../parts/fields";
import { ProblemBanner, unplaced } from "../parts/problem-banner";
import type { Known } from "../stores/catalog";
import { commit, connect, useProject, useProjectStore } from "../stores/project";
import { choose, idOf, setOpen } from "../stores/tree";
import { ConnectionFields } from "./connection-fields";
import { KINDS, KIND_OPTIONS } from "./kinds";
import { keepSecret } from "./password-dialog";

/** Adds a connection, or changes the one named `was`. */
export function ConnectionDialog({ was }: { was?: string }) {
  const { connections } = useProject();
  const old = was === undefined ? undefined : connections[was];
  const [form, setForm] = useState(() => formOf(old));
  const [typedName, setName] = useState(was ?? "");
  // The result of a test holds only for the form as it was tested.
  const [tested, setTested] = useState<{ form: ConnectionForm; result?: Known<string> }>();
  const isTesting = tested?.form === form && !tested.result;
  const test = tested?.form === form ? tested.result : undefined;
  const locked = useProjectStore((state) => state.locked.includes(was ?? ""));
  const change = (part: Partial<ConnectionForm>) => setForm({ ...form, ...part });

  const { kind } = form;
  const { address, example } = KINDS[kind];
  const usualName = freeName(kind, Object.keys(connections));
  const isUnchanged =
    JSON.stringify({ ...formOf(old), dataCenter: form.dataCenter }) === JSON.stringify(form);
  const entered = () => ({ name: typedName.trim() || usualName, ...connectionFrom(form) });

  async function runTest() {
    const end = (result: Known<string>) =>
      setTested((now) => (now?.form === form ? { form, result } : now));
    setTested({ form });
    try {
      end({ value: (await callHost("testConnection", entered())).reached });
    } catch (error) {
      end({ problem: unplaced(problemOf(error)) });
    }
  }

  async function keep() {
    const { name, connection, secret } = entered();
    if (secret !== undefined) await keepSecret(name, connection, secret);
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
        <button type="button" className="button apart" disabled={isTesting} onClick={runTest}>
          {isTesting ? "Testing…" : "Test"}
        </button>
      }
    >
      <div className="fields">
        <Select
          label="Kind"
          value={kind}
          options={KIND_OPTIONS}
          onChange={(chosen) => change(withKind(form, chosen))}
        />
        <Input label="Name" placeholder={usualName} value={typedName} onChange={setName} />
      </div>
      {address && !(kind === "cassandra" && form.bundle) && (
        <Input
          label={address}
          placeholder={example}
          spellCheck={false}
          value={form.address}
          onChange={(text) => change({ address: text })}
          onPaste={(event) => {
            const { selectionStart, selectionEnd, value } = event.currentTarget;
            if (selectionStart !== 0 || selectionEnd !== value.length) return;
            event.preventDefault();
            change(withPasted(form, event.clipboardData.getData("text")));
          }}
        />
      )}
      <ConnectionFields
        key={kind}
        form={form}
        change={change}
        keepsSecret={!!old && needsSecret(old) && !locked && isUnchanged}
      />
      {test?.problem && <ProblemBanner problem={test.problem} />}
      {test?.value && (
        <div className="banner good" role="status">
          <CircleCheck /> <div>{test.value}</div>
        </div>
      )}
    </Dialog>
  );
}
