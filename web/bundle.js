// Puts the scripts, the style, the compiler and the examples into one HTML file.
import { mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const MOST_BYTES = 4_000_000;

function bundle(entry, constants = {}) {
  const define = {};
  for (const [name, value] of Object.entries(constants)) {
    define[name] = JSON.stringify(value);
  }
  const options = { entryPoints: [entry], bundle: true, minify: true, write: false, target: "es2022", define };
  return buildSync(options).outputFiles[0].text;
}

/** What the page needs of each grammar's header. */
const languages = [];
for (const file of readdirSync("../grammar").filter((name) => /^[^.].*\.lalrpop$/.test(name))) {
  const grammar = readFileSync(`../grammar/${file}`, "utf8");
  const entry = (key) => new RegExp(`//@\\s*${key}\\s*:(.*)`).exec(grammar)[1].trim();
  languages.push({ name: entry("name"), years: entry("years").split(/\s+/), extensions: entry("extensions").replaceAll(".", "").split(/\s+/) });
}
languages.sort((one, other) => one.years[0] - other.years[0]);

const examples = {};
for (const name of readdirSync("../examples").sort()) {
  if (languages.some(({ extensions }) => extensions.includes(name.split(".").pop()))) {
    examples[name] = readFileSync(`../examples/${name}`, "utf8").replaceAll("\r\n", "\n");
  }
}

/** The guide's experiments that need no Rust. Each section has a diff or a whole grammar, and perhaps a program. */
const experiments = [];
const guide = readFileSync("../docs/experiments.md", "utf8").replaceAll("\r\n", "\n");
for (const section of guide.split("\n## With cargo")[0].split("\n## ").slice(1)) {
  const block = (kind) => new RegExp(`^\`\`\`(?:${kind})\n([^]*?)^\`\`\``, "m").exec(section)?.[1] ?? null;
  const title = section.split("\n")[0].replaceAll("`", "");
  const program = block("cimple|text input");
  const lines = block("diff")?.split("\n").slice(1, -1);
  const without = (sign) => lines.filter((line) => !line.startsWith(sign)).map((line) => `${line.slice(1)}\n`).join("");
  if (lines !== undefined) {
    experiments.push({ title, old: without("+"), replacement: without("-"), program });
  } else if (block("lalrpop whole") !== null) {
    experiments.push({ title, old: null, replacement: block("lalrpop whole"), program });
  }
}

function packed(module) {
  return gzipSync(readFileSync(`generated/${module}`), { level: 9 }).toString("base64");
}

const script = bundle("src/main.ts", {
  EXAMPLES: examples,
  LANGUAGES: languages,
  WORKER_SOURCE: bundle("src/worker.ts"),
  EXPERIMENTS: experiments,
});
const page = readFileSync("src/index.html", "utf8")
  .replace("/* STYLE */", () => bundle("src/style.css"))
  .replace("/* COMPILER */", () => packed("cimple_wasm_bg.wasm"))
  .replace("/* LALRPOP */", () => packed("lalrpop.wasm"))
  .replace("/* SCRIPT */", () => script);
if (page.length > MOST_BYTES) {
  throw new Error(`the page has ${page.length} bytes, and may have ${MOST_BYTES}`);
}
mkdirSync("dist", { recursive: true });
writeFileSync("dist/draft", page);
renameSync("dist/draft", "dist/index.html");
