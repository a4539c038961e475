import { join } from "node:path";
import { mustRun } from "../servers/processes";

/** Makes NAME.crt and NAME.key in a folder: an authority, or with `by` one that it has signed. */
export function makeCertificate(folder, name, { by, commonName = name, names } = {}) {
  const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  mustRun("openssl", [
    ...["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"],
    ...["-days", "2", "-subj", `/CN=${commonName}`, "-out", cert, "-keyout", key],
    ...(by ? ["-CA", by.cert, "-CAkey", by.key, "-addext", "basicConstraints=CA:FALSE"] : []),
    ...(names ? ["-addext", `subjectAltName=${names}`] : []),
  ]);
  return { cert, key };
}
