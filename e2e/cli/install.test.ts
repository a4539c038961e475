import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect } from "vitest";
import { canHaveNode, nodeFolder } from "../servers/node-runtime";
import { test } from "../testing/fixtures";
import { served } from "../testing/served";

const run = async (program, args, options = {}) =>
  (await promisify(execFile)(program, args, options)).stdout.trim();

/** What `npm install` is given, each made of this checkout as it now stands. */
const ORIGINS = {
  async tarball(folder) {
    return join(folder, await run("npm", ["pack", "--silent", "--pack-destination", folder]));
  },
  async "git URL"(folder) {
    const cwd = join(folder, "repository");
    const files = await run("git", [
      "ls-files",
      "-z",
      "--cached",
      "--others",
      "--exclude-standard",
    ]);
    for (const file of files.split("\0").filter(existsSync)) cpSync(file, join(cwd, file));
    const author = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
    for (const args of [["init"], ["add", "."], [...author, "commit", "--message", "All"]]) {
      await run("git", args, { cwd });
    }
    return `git+${pathToFileURL(cwd)}`;
  },
};

/** As in a shell of the user's, where no `npm test` has set variables or put our packages on the PATH. */
function shellWith(major) {
  const ours = Object.keys(process.env).filter((name) =>
    /^npm_(package|lifecycle)|_prefix$/.test(name),
  );
  const folders = process.env.PATH.split(delimiter).filter((one) => !one.includes("node_modules"));
  return {
    ...process.env,
    ...Object.fromEntries([...ours, "NODE_PATH"].map((name) => [name, undefined])),
    PATH: [nodeFolder(major), ...folders].join(delimiter),
  };
}

for (const [origin, make] of Object.entries(ORIGINS)) {
  for (const major of [20, 24]) {
    test.skipIf(!canHaveNode(major))(
      `installed from a ${origin} on Node ${major}, demo and serve work`,
      async ({ scratch, ring }) => {
        const [cwd, env] = [join(scratch.folder, "my tools"), shellWith(major)];
        mkdirSync(cwd);
        writeFileSync(join(cwd, "package.json"), "{}");
        expect(parseInt(await run("node", ["-p", "process.versions.node"], { env }))).toBe(major);
        const what = await make(scratch.folder);
        await run("npm", ["install", "--prefer-offline", "--no-audit", what], { cwd, env });

        const installed = readdirSync(join(cwd, "node_modules/widerow")).sort();
        expect(installed).toEqual(["README.md", "dist", "package.json"]);
        expect(readdirSync(join(cwd, "node_modules"))).not.toContain("electron");

        scratch.command = [join(cwd, "node_modules/.bin/widerow")];
        scratch.shareLocalCassandra();
        await ring.rows("DROP KEYSPACE IF EXISTS sample_staff");
        const demo = await scratch.cli(["demo", "--json"], env);
        expect([demo.exit, JSON.parse(demo.stdout).status], demo.stderr).toEqual([0, "verified"]);
        expect(await ring.rows("SELECT * FROM sample_staff.employees")).toHaveLength(120);

        const server = await served(scratch, [], env);
        const [, script] = /src="([^"]*assets[^"]+)"/.exec((await server.http("/")).text);
        expect((await server.http(script)).status).toBe(200);
        const { project } = await server.call("openSample", { id: "staff" });
        const preview = await server.call("preview", { project, table: "employees", whole: true });
        expect(JSON.stringify(preview)).toContain('"stored":120');
        expect((await server.stop()).exit).toBe(0);
      },
      900_000,
    );
  }
}
