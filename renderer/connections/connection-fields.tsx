import { type ReactNode, useState } from "react";
import {
  type ConnectionForm,
  LABELS,
  type TextField,
  usesTls,
} from "../../app/model/connection-form";
import { Check, Input, Select } from "../parts/fields";
import { useSecretsNote } from "./password-dialog";

interface Props {
  readonly form: ConnectionForm;
  /** Whether the secret that is kept still fits the settings. */
  readonly keepsSecret: boolean;
  change(part: Partial<ConnectionForm>): void;
}

const HDFS_LOGINS = [
  ["none", "User name alone"],
  ["password", "Password (Knox)"],
  ["token", "Delegation token"],
] as const;

/** What each kind of connection asks for below its address. */
export function ConnectionFields({ form, keepsSecret, change }: Props) {
  const note = <p className="caption">{useSecretsNote()}</p>;
  const text = (field: TextField, placeholder = "") => (
    <Input
      label={LABELS[field]}
      placeholder={placeholder}
      spellCheck={false}
      value={form[field]}
      onChange={(value) => change({ [field]: value })}
    />
  );
  const secret = (label: string = LABELS.password, field: TextField = "password") => (
    <Input
      label={label}
      type="password"
      autoComplete="off"
      placeholder={keepsSecret ? "Unchanged" : ""}
      value={form[field]}
      onChange={(value) => change({ [field]: value })}
    />
  );
  const login = (user: string) => (
    <>
      <div className="fields">
        {text("user", user)}
        {secret()}
      </div>
      {note}
    </>
  );
  const hasAny = (...fields: TextField[]) => fields.some((field) => form[field] !== "");
  const certificates = usesTls(form) && (
    <>
      <div className="fields">
        {text("ca", "PEM file; else the usual ones")}
        {text("serverName", "If not the host's")}
      </div>
      <div className="fields">
        {text("cert", "PEM file, if asked for")}
        {text("key", "PEM file")}
      </div>
      <Check
        label="Check the server's certificate"
        checked={form.verify}
        onChange={(verify) => change({ verify })}
      />
      {!form.verify && (
        <p className="banner warn">
          Anyone on the way can pose as the server, and read the password and the data.
        </p>
      )}
    </>
  );

  switch (form.kind) {
    case "oracle":
      return (
        <>
          {login("")}
          <More title="Aliases and wallets" inUse={hasAny("configDir", "wallet")}>
            {text("configDir", "Else the wallet's folder, or TNS_ADMIN")}
            <div className="fields">
              {text("wallet", "Holds ewallet.pem")}
              {form.wallet && secret(LABELS.walletPassword, "walletPassword")}
            </div>
            <p className="caption">
              For Thick mode, start Widerow with WIDEROW_ORACLE_CLIENT set to the folder of an
              Oracle Client.
            </p>
          </More>
        </>
      );
    case "hdfs":
      return (
        <>
          <div className="fields">
            <Select
              label="Login"
              value={form.login}
              options={HDFS_LOGINS}
              onChange={(chosen) => change({ login: chosen, password: "" })}
            />
            {form.login === "token"
              ? secret("Token")
              : text("user", form.login === "none" ? "Optional" : "")}
            {form.login === "password" && secret()}
          </div>
          {form.login !== "none" && note}
          <More title="Failover and datanodes" inUse={hasAny("standbys", "datanodes")}>
            {text("standbys", "webhdfs://standby:9870")}
            {text("datanodes", "localhost, or for each: datanode1=10.0.0.5:9864")}
          </More>
          {certificates}
        </>
      );
    case "azure":
      return (
        <>
          <div className="fields">
            {text("container", "Optional")}
            {text("endpoint", "If not Azure's public cloud")}
          </div>
          {!form.anonymous && secret("Key, SAS or connection string")}
          {!form.anonymous && note}
          <Check
            label="The container is public"
            checked={form.anonymous}
            onChange={(anonymous) => change({ anonymous })}
          />
        </>
      );
    case "hbase":
      return (
        <>
          {login("Only behind a login")}
          {certificates}
        </>
      );
    case "cassandra":
      return (
        <>
          {login(form.bundle ? "token, or the client ID" : "Optional")}
          <div className="fields">
            {text("dataCenter", "Only if there are several")}
            {text("bundle", "A zip, in place of hosts")}
          </div>
          {!form.bundle && (
            <Check
              label="Encrypt with TLS"
              checked={form.tls}
              onChange={(tls) => change({ tls })}
            />
          )}
          {certificates}
        </>
      );
    case "files":
      return null;
    case "local":
      return (
        <p className="muted">
          A real Cassandra 5 that Widerow fetches once, starts and stops. It keeps its data.
        </p>
      );
  }
}

/** Settings that few need. They are never hidden from someone who has not chosen to hide them. */
function More({ title, inUse, children }: { title: string; inUse: boolean; children: ReactNode }) {
  const [toggled, setToggled] = useState<boolean>();
  return (
    <details
      className="more-settings"
      open={toggled ?? inUse}
      onToggle={(event) => setToggled(event.currentTarget.open)}
    >
      <summary>{title}</summary>
      <div>{children}</div>
    </details>
  );
}
