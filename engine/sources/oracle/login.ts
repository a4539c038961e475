import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import oracledb from "oracledb";
import { Failure, messageOf } from "../../../app/failure";
import { secretVariable } from "../../../app/project/connections";
import { splitSecret } from "../../../app/project/logins";
import { readOracleAddress } from "../../../app/project/oracle-address";
import type { ConnectionOf } from "../../../app/project/schema";
import { networkCause, untilStopped } from "../../network";
import type { Access } from "../../run";
import { loginFailure, secretOf } from "../../secret";
import { CLIENT_VARIABLE, oracleCause, oracleHint } from "./errors";

const LOGIN_ERRORS = /^(ORA-(01017|01005|01045|28000|28001)|NJS-101)/;
const ADDRESS_HINT =
  "Check the address, which has the form host:port/service, and that the listener is up.";

/** All that decides which database is reached. A wallet from Oracle's cloud has its own aliases. */
export function placeOf(
  { connect, configDir, wallet }: ConnectionOf<"oracle">,
  projectFolder: string,
) {
  const address = readOracleAddress(connect);
  const inProject = (path: string | undefined) => path && resolve(projectFolder, path);
  const walletLocation = inProject(wallet);
  const hasAliases = walletLocation && existsSync(join(walletLocation, "tnsnames.ora"));
  return {
    connectString: address.connect,
    configDir:
      inProject(configDir ?? address.configDir) ?? (hasAliases ? walletLocation : undefined),
    walletLocation,
  };
}

export async function logIn(name: string, connection: ConnectionOf<"oracle">, run: Access) {
  const place = placeOf(connection, run.job.projectFolder);
  const { user } = connection;
  const [password, walletPassword] = splitSecret(secretOf(run.job, name));
  chooseMode(place);
  const { walletLocation } = place;
  if (walletLocation && !existsSync(join(walletLocation, "ewallet.pem"))) {
    throw new Failure("project", `The wallet ${walletLocation} has no ewallet.pem.`, {
      hint: "Unpack a zip first. Convert ewallet.p12 with: openssl pkcs12 -in ewallet.p12 -out ewallet.pem",
    });
  }
  const login = oracledb.getConnection({ ...place, user, password, walletPassword, expireTime: 1 });
  return untilStopped(login, run.signal).catch((error: unknown) => {
    const server = `Oracle at ${connection.connect}`;
    if (LOGIN_ERRORS.test(messageOf(error)))
      throw loginFailure(server, user, name, oracleCause(error));
    if (messageOf(error).startsWith("NJS-505")) {
      throw new Failure("login", `The wallet of "${name}" cannot be opened.`, {
        hint: `Check the wallet's password, which you typed or set in ${secretVariable(name)}_WALLET.`,
      });
    }
    throw new Failure("unreachable", `${server} cannot be reached: ${networkCause(error)}.`, {
      hint: oracleHint(error) ?? ADDRESS_HINT,
    });
  });
}

/**
 * Thick mode runs native code, and its sqlnet.ora can name more. A project may come from a
 * stranger, so only the environment says where either is.
 */
function chooseMode({ configDir, walletLocation }: ReturnType<typeof placeOf>): void {
  const folder = process.env[CLIENT_VARIABLE];
  if (!folder) return;
  if (configDir ?? walletLocation) {
    throw new Failure("project", 'Thick mode does not take a project\'s "configDir" or "wallet".', {
      hint: `Leave them out and set TNS_ADMIN to that folder, or unset ${CLIENT_VARIABLE}.`,
    });
  }
  try {
    if (oracledb.thin) oracledb.initOracleClient({ libDir: resolve(folder) });
  } catch (error) {
    const cause = oracleCause(error).replace(/\.? See https?:.*/, "");
    throw new Failure("usage", `The Oracle Client in ${folder} cannot be loaded: ${cause}`, {
      hint: `${CLIENT_VARIABLE} names the folder of its libraries. On Linux, put that in LD_LIBRARY_PATH too.`,
    });
  }
}
