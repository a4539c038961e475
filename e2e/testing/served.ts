import { once } from "node:events";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { CALLS } from "../../app/host-contract";

/** Starts `widerow serve` for a scratch folder, and talks to it as the page would. */
export async function served(scratch, args = [], env = {}) {
  const { child, ended } = scratch.start(["serve", ...args], env);
  const [address] = await Promise.race([
    once(createInterface({ input: child.stdout }), "line"),
    ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  const url = new URL(address);
  const token = new URLSearchParams(url.hash.slice(1)).get("token");
  const authorization = `Bearer ${token}`;

  const open = async (path, headers = {}, body = undefined) => {
    const method = body === undefined ? "GET" : "POST";
    const options = { host: url.hostname, port: url.port, path, method, headers };
    return (await once(request(options).end(body), "response"))[0];
  };
  const http = async (path, headers = {}, body = undefined) => {
    const response = await open(path, headers, body);
    const text = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, headers: response.headers, text };
  };
  const answer = async (name, input = {}) =>
    JSON.parse((await http("/call", { authorization }, JSON.stringify({ name, input }))).text);

  return {
    address,
    authorization,
    child,
    http,
    answer,
    async call(name, input = {}) {
      const { ok, value, problem } = await answer(name, input);
      if (!ok) throw new Error(JSON.stringify(problem));
      return CALLS[name].output.parse(value);
    },
    problem: async (name, input = {}) => (await answer(name, input)).problem,
    async listen(listener) {
      const input = (await open("/events", { authorization })).on("error", () => {});
      createInterface({ input })
        .on("error", () => {})
        .on("line", (line) => listener(JSON.parse(line)));
    },
    stop(signal = "SIGINT") {
      child.kill(signal);
      return ended;
    },
  };
}
