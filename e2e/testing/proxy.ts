import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * A loopback proxy to one of the test servers. `toServer` and `toClient` see each chunk before it
 * is passed on. Either may wait, return "cut" to drop the connection instead, or return a
 * Buffer to pass on in its place.
 */
export async function proxyTo(address, { toServer = () => {}, toClient = () => {} }) {
  const [, host, port] = /([\d.]+):(\d+)/.exec(address);
  const sockets = new Set();
  async function pump(from, to, inspect) {
    sockets.add(from.on("error", () => {}));
    try {
      for await (const chunk of from) {
        const verdict = await inspect(chunk);
        if (verdict === "cut") break;
        to.write(Buffer.isBuffer(verdict) ? verdict : chunk);
      }
    } catch {
      // The other direction has cut the connection.
    }
    to.end();
  }
  const server = createServer((client) => {
    const upstream = connect(Number(port), host);
    void pump(client, upstream, toServer);
    void pump(upstream, client, toClient);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return {
    address: address.replace(`:${port}`, `:${server.address().port}`),
    close,
    [Symbol.dispose]: close,
  };
}
