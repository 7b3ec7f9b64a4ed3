import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));

const manifest = JSON.parse(readFileSync(join(CHECKOUT, "package.json"), "utf8"));

function digest(text) {
  return createHash("sha1").update(text).digest("hex").slice(0, 12);
}

function buildFingerprint() {
  const built = readdirSync(join(CHECKOUT, "dist"), { recursive: true });
  const paths = ["package.json", ...manifest.files, ...built.map((file) => join("dist", file))];
  return digest(paths.map((path) => path + statSync(join(CHECKOUT, path)).mtimeMs).join());
}

/** Packs a copy that has no scripts, because npm 10 runs `prepare` in spite of --ignore-scripts. */
function pack(folder) {
  const copy = join(folder, "source");
  for (const path of manifest.files) {
    cpSync(join(CHECKOUT, path), join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const name = execFileSync("npm", ["pack", "--silent"], { cwd: copy, encoding: "utf8" }).trim();
  renameSync(join(copy, name), join(folder, "kilolearn.tgz"));
  rmSync(copy, { recursive: true });
}

function unpack(folder) {
  const root = join(folder, "node_modules/kilolearn");
  mkdirSync(root, { recursive: true });
  execFileSync("tar", ["-xzf", "kilolearn.tgz", "-C", root, "--strip-components=1"], {
    cwd: folder,
  });
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(CHECKOUT, "node_modules", name), link, "junction");
  }
  const project = { private: true, type: "module", dependencies: { kilolearn: manifest.version } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(project));
}

function create(cache, fingerprint) {
  mkdirSync(cache, { recursive: true });
  for (const stale of readdirSync(cache).filter((name) => !name.startsWith(fingerprint))) {
    rmSync(join(cache, stale), { recursive: true, force: true });
  }
  const draft = mkdtempSync(join(cache, `${fingerprint}-`));
  pack(draft);
  unpack(draft);
  try {
    renameSync(draft, join(cache, fingerprint));
  } catch (error) {
    // Test files run side by side, and another may have finished first.
    rmSync(draft, { recursive: true });
    if (!existsSync(join(cache, fingerprint))) throw error;
  }
}

/**
 * The present build, packed by npm and unpacked outside the checkout, once for all tests.
 * `project` has it as node_modules/kilolearn, which is `root`, beside its declared dependencies.
 */
export function unpackedPackage() {
  const cache = join(tmpdir(), `kilolearn-packed-${digest(CHECKOUT)}`);
  const fingerprint = buildFingerprint();
  const project = join(cache, fingerprint);
  if (!existsSync(project)) create(cache, fingerprint);
  return {
    project,
    root: join(project, "node_modules/kilolearn"),
    tarball: join(project, "kilolearn.tgz"),
  };
}

/** A new, empty folder from which "kilolearn" resolves to the unpacked package. */
export function scratchFolder() {
  return mkdtempSync(join(unpackedPackage().project, "scratch-"));
}
