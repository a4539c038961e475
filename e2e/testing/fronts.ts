import { createPrivateKey } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import tls from "node:tls";
import { LOOPBACK, mustRun } from "../servers/processes";

/** Loopback servers that stand before a real one, as a gateway or a secured port would. */

/** Writes ca.pem, and cert.pem with key.pem, which it has signed for localhost and `names`. */
export function certificates(folder, names = []) {
  const request = (subject, ...more) =>
    mustRun(
      "openssl",
      [
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:P-256",
        "-nodes",
        "-subj",
        subject,
        ...more,
      ],
      { cwd: folder },
    );
  request("/CN=Test authority", "-keyout", "ca-key.pem", "-out", "ca.pem");
  const alternatives = ["localhost", ...names].map((name) => `DNS:${name}`);
  request(
    "/CN=localhost",
    ...["-keyout", "key.pem", "-out", "cert.pem", "-CA", "ca.pem", "-CAkey", "ca-key.pem"],
    ...["-addext", `subjectAltName=${alternatives}`],
  );
  const [ca, cert, key] = ["ca", "cert", "key"].map((name) =>
    readFileSync(join(folder, `${name}.pem`), "utf8"),
  );
  const lockedKey = (passphrase) =>
    createPrivateKey(key).export({
      type: "pkcs8",
      format: "pem",
      cipher: "aes-256-cbc",
      passphrase,
    });
  return { ca, cert, key, lockedKey };
}

async function listening(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, LOOPBACK), "listening");
  const { port } = server.address();
  return {
    port,
    host: `${LOOPBACK}:${port}`,
    [Symbol.dispose]() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** TLS that demands a client certificate, before any protocol. */
export function tlsFront(address, { ca, cert, key }) {
  const [, host, port] = /([\d.]+):(\d+)/.exec(address);
  const server = tls.createServer({ ca, cert, key, requestCert: true }, (client) => {
    const upstream = connect(Number(port), host).on("error", () => client.destroy());
    client
      .on("error", () => upstream.destroy())
      .pipe(upstream)
      .pipe(client);
  });
  return listening(server);
}

/**
 * An HTTP server, with TLS if it is given `secure` options. `answer` gets the request and its URL,
 * and gives `{ status, headers, body }`, with `cutAfter` to drop the connection after so many bytes.
 */
export async function httpFront(answer, secure) {
  const seen = [];
  async function respond(request, response) {
    const url = new URL(request.url, `${secure ? "https" : "http"}://${request.headers.host}`);
    seen.push({ method: request.method, url, headers: request.headers });
    const { status = 200, headers = {}, body = "", cutAfter } = await answer(url, request);
    const bytes = Buffer.isBuffer(body)
      ? body
      : Buffer.from(typeof body === "string" ? body : JSON.stringify(body));
    response.writeHead(status, { ...headers, "content-length": bytes.length });
    if (cutAfter === undefined) response.end(bytes);
    else response.write(bytes.subarray(0, cutAfter), () => response.destroy());
  }
  const server = secure ? https.createServer(secure, respond) : http.createServer(respond);
  return { seen, ...(await listening(server)) };
}

/** The answer of another server, in the form that `httpFront` takes. It follows no redirect. */
export async function answerOf(url) {
  const [response] = await once(http.get(url), "response");
  const { location } = response.headers;
  const body = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: location ? { location } : {}, body };
}

export const basic = (user, password) =>
  `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
