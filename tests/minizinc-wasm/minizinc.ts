// MiniZinc's command line, from the WebAssembly build. It sees the working folder's files, writes only to
// standard output and error, and cannot start a solver.
//
// The package's API for node wants a native MiniZinc, so this stands in for the browser around its worker.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { runInThisContext } from "node:vm";

type Reply = { type: "ready" } | { type: "exit"; code: number; stdout?: string; stderr?: string };

const require = createRequire(import.meta.url);
const worker = require.resolve("minizinc/minizinc-worker.js");
const paths = readdirSync(".", { recursive: true, encoding: "utf8" }).filter((path) => statSync(path).isFile());
const files = Object.fromEntries(paths.map((path) => [path, readFileSync(path, "utf8")]));
const runs = [{ files, args: process.argv.slice(2) }];
let send: (event: { data: object }) => void = () => undefined;

Object.assign(globalThis, {
  require,
  __dirname: dirname(worker),
  addEventListener(_: string, listener: typeof send) {
    send = listener;
  },
  postMessage(reply: Reply) {
    if (reply.type === "ready") {
      // It is ready again after each run.
      const data = runs.pop();
      if (data) send({ data });
    } else {
      process.stdout.write(reply.stdout ?? "");
      process.stderr.write(reply.stderr ?? "");
      process.exitCode = reply.code;
    }
  },
});
runInThisContext(readFileSync(worker, "utf8"));
send({
  data: { wasmURL: require.resolve("minizinc/minizinc.wasm"), dataURL: require.resolve("minizinc/minizinc.data") },
});
