import { dirname } from "node:path";
import * as z from "zod";
import type { Problem } from "../../app/failure";
import { needsSecret, secretIn } from "../../app/project/logins";
import type { Connection, Project } from "../../app/project/schema";
import { inHome, inTurn, jsonText, privateFolder, readStored, writeWhole } from "./home";
import { loginKey } from "./login-key";
import type { Secrets } from "./secrets";

/** Encryption by the operating system. `decrypt` throws for what it cannot open. */
export interface Cipher {
  encrypt(text: string): Buffer;
  decrypt(sealed: Buffer): string;
}

const SECRETS_FORMAT = 1;

const fileSchema = z.object({
  format: z.literal(SECRETS_FORMAT),
  secrets: z.record(z.string(), z.string()),
});
const sealedSchema = z.object({ login: z.string(), secret: z.string() });

type Connections = Pick<Project, "connections">;

/** The studio's passwords. Without a cipher they stay in memory, and never go to disk as text. */
export class Vault {
  private readonly typed = new Map<string, string>();
  private saved: Readonly<Record<string, string>> = {};
  private given = new Map<string, string>();
  /** Logins whose password from the environment a server turned down. */
  private readonly refused = new Set<string>();
  private projectFolder = ".";
  private readonly turn = inTurn();

  constructor(
    private readonly cipher: Cipher | undefined,
    private readonly file = inHome("secrets.json"),
  ) {}

  get saves(): boolean {
    return this.cipher !== undefined;
  }

  /** Ties the environment's passwords to the addresses and users that a project is opened with. */
  async open(
    project: Connections,
    environment: NodeJS.ProcessEnv,
    projectFolder: string,
  ): Promise<void> {
    this.projectFolder = projectFolder;
    if (this.cipher) this.saved = await this.turn(() => this.stored());
    this.given = new Map(
      this.logins(project).flatMap(({ name, connection, login }) => {
        const secret = secretIn(environment, name, connection);
        return secret === undefined || this.refused.has(login) ? [] : [[login, secret]];
      }),
    );
  }

  secretsFor(project: Connections): Secrets {
    return Object.fromEntries(
      this.logins(project).flatMap(({ name, login }) => {
        const secret = this.secretOf(login);
        return secret === undefined ? [] : [[name, secret]];
      }),
    );
  }

  /** The connections that need a password which is not here. */
  locked(project: Connections): string[] {
    const lacking = this.logins(project).filter(({ login }) => this.secretOf(login) === undefined);
    return lacking.map(({ name }) => name);
  }

  async keep(connection: Connection, secret: string): Promise<void> {
    const login = loginKey(connection, this.projectFolder);
    this.typed.set(login, secret);
    // The login is sealed with its password, so that editing the file cannot point it elsewhere.
    const sealed = this.cipher?.encrypt(JSON.stringify({ login, secret }));
    if (sealed) await this.save(login, sealed.toString("base64"));
  }

  /** Forgets the password that `problem` says a server refused, if it is the one held here. */
  async heed(problem: Problem | undefined, project: Connections, sent: Secrets): Promise<void> {
    if (problem?.code !== "login") return;
    const refused = this.logins(project).find(
      ({ name }) => problem.place === `connections.${name}`,
    );
    const secret = refused && sent[refused.name];
    if (!refused || secret === undefined) return;
    const { login } = refused;
    if (this.typed.get(login) === secret) this.typed.delete(login);
    if (this.given.get(login) === secret) {
      this.given.delete(login);
      this.refused.add(login);
    }
    if (this.unsealed(login) === secret) await this.save(login, undefined);
  }

  private logins({ connections }: Connections) {
    return Object.entries(connections)
      .filter(([, connection]) => needsSecret(connection))
      .map(([name, connection]) => ({
        name,
        connection,
        login: loginKey(connection, this.projectFolder),
      }));
  }

  private secretOf(login: string): string | undefined {
    return this.typed.get(login) ?? this.given.get(login) ?? this.unsealed(login);
  }

  /** What the system can no longer decrypt is as good as absent: the user is asked again. */
  private unsealed(login: string): string | undefined {
    const sealed = this.saved[login];
    if (!sealed || !this.cipher) return undefined;
    try {
      const opened = sealedSchema.parse(
        JSON.parse(this.cipher.decrypt(Buffer.from(sealed, "base64"))),
      );
      return opened.login === login ? opened.secret : undefined;
    } catch {
      return undefined;
    }
  }

  private async stored(): Promise<Record<string, string>> {
    return (await readStored(this.file, fileSchema))?.secrets ?? {};
  }

  /** Starts from the file, to which another window may have added. */
  private save(login: string, sealed: string | undefined): Promise<void> {
    return this.turn(async () => {
      const others = Object.entries(await this.stored()).filter(([key]) => key !== login);
      this.saved = Object.fromEntries(sealed ? [...others, [login, sealed]] : others);
      await privateFolder(dirname(this.file));
      await writeWhole(this.file, jsonText({ format: SECRETS_FORMAT, secrets: this.saved }));
    });
  }
}
