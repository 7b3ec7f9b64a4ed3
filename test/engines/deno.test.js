import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe } from "vitest";
import { CHECKOUT, scratchFolder } from "../package/unpacked.js";
import { testNeeding } from "../support/checks.js";
import { TOKEN } from "./web/client.js";
import { writeProbe } from "./web/probe.js";
import { ROUTE_CHECKS } from "./web/route-checks.js";

/** The engine itself: the `deno` package's command is a Node script that a kill would stop at. */
function findDeno() {
  const scope = join(CHECKOUT, "test/engines/node_modules/@deno");
  const builds = existsSync(scope) ? readdirSync(scope) : [];
  const program = process.platform === "win32" ? "deno.exe" : "deno";
  return builds.map((build) => join(scope, build, program)).find((path) => existsSync(path));
}

const DENO = findDeno();
const RUN = ["run", "--no-prompt", "--cached-only"];
const PERMISSIONS = [
  "--allow-net=127.0.0.1",
  "--allow-env=KILOLEARN_TOKEN,PORT",
  "--allow-read=models",
  "--allow-write=models",
];

const test = (name, body) => testNeeding(DENO, "npm ci in test/engines", name, body);

function within(folder, variables) {
  const env = { DENO_DIR: join(folder, "cache"), DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" };
  return { cwd: folder, env: { ...env, ...variables }, encoding: "utf8" };
}

function addressOf(child) {
  return new Promise((resolve, reject) => {
    let printed = "";
    child.stderr.on("data", (chunk) => {
      printed += chunk;
      const address = /Listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(printed);
      if (address) resolve(address[1]);
    });
    child.on("close", () => reject(new Error(`Deno ended: ${printed}`)));
  });
}

function exampleServer() {
  const folder = scratchFolder();
  cpSync(join(CHECKOUT, "examples/deno/server.ts"), join(folder, "server.ts"));
  let child;
  const server = {
    async kill() {
      if (child?.kill("SIGKILL")) await once(child, "exit");
    },
    async restart(token) {
      await server.kill();
      const options = within(folder, { PORT: "0", KILOLEARN_TOKEN: token });
      child = spawn(DENO, [...RUN, ...PERMISSIONS, "server.ts"], options);
      server.url = await addressOf(child);
    },
    holds(key) {
      const digest = createHash("sha256").update(key).digest("hex");
      return readdirSync(join(folder, "models")).some((file) => file.startsWith(digest));
    },
  };
  return server;
}

test("with no permissions, the library gives Node's bytes, on WASM", () => {
  const folder = scratchFolder();
  const check = writeProbe(folder, "kilolearn");
  const source = 'import probe from "./probe.js"; console.log(JSON.stringify(probe()));';
  writeFileSync(join(folder, "main.js"), source);
  check(JSON.parse(execFileSync(DENO, [...RUN, "main.js"], within(folder))));
});

describe("the Deno example", () => {
  let server;
  afterAll(() => server?.kill());

  for (const [name, check] of ROUTE_CHECKS) {
    test(name, async () => {
      server ??= exampleServer();
      if (!server.url) await server.restart(TOKEN);
      await check(server);
    });
  }
});
