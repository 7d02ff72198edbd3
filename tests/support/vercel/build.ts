import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { promisify } from "node:util";
import { tempDir } from "../database";
import { cleanEnv } from "../environment";
import { copyProject } from "../project";

export type Build = Awaited<ReturnType<typeof buildForVercel>>;

const readJson = (...path: string[]) => JSON.parse(fs.readFileSync(join(...path), "utf8"));

/** Gives a function a folder far from the project, with only the files that the build traced for it. */
function unpack(root: string, source: string) {
  const config = readJson(source, ".vc-config.json");
  const folder = tempDir("function-");
  fs.cpSync(source, folder, { recursive: true, verbatimSymlinks: true });
  for (const [to, from] of Object.entries(config.filePathMap ?? {})) {
    fs.mkdirSync(dirname(join(folder, to)), { recursive: true });
    const isLink = fs.lstatSync(join(root, from)).isSymbolicLink();
    if (isLink) fs.symlinkSync(fs.readlinkSync(join(root, from)), join(folder, to));
    else fs.linkSync(join(root, from), join(folder, to));
  }
  const entries = fs.readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  return { config, folder, files };
}

/** Builds a copy of the project with Vercel's own command line, offline, and reads what would be deployed. */
export async function buildForVercel(env: Record<string, string>) {
  const root = copyProject();
  // As on Vercel, the build starts from the last one's cache.
  if (fs.existsSync(".next/cache")) fs.cpSync(".next/cache", join(root, ".next/cache"), { recursive: true });
  fs.mkdirSync(join(root, ".vercel"));
  const project = { projectId: "p", orgId: "o", settings: { framework: "nextjs", installCommand: "" } };
  fs.writeFileSync(join(root, ".vercel/project.json"), JSON.stringify(project));
  const { stdout, stderr } = await promisify(execFile)(
    process.env.VERCEL_CLI,
    ["build", "--prod", "--global-config", tempDir()],
    { cwd: root, env: cleanEnv({ ...env, VERCEL_TELEMETRY_DISABLED: "1", NO_UPDATE_NOTIFIER: "1" }) },
  );
  return { root, log: stdout + stderr, ...readOutput(root) };
}

export function readOutput(root: string) {
  const output = join(root, ".vercel/output");
  const config = readJson(output, "config.json");
  const list = (folder: string) =>
    fs
      .readdirSync(join(output, folder), { recursive: true, withFileTypes: true })
      .map((entry) => ({ entry, file: join(entry.parentPath, entry.name) }))
      .map(({ entry, file }) => ({ entry, file, name: relative(join(output, folder), file) }));

  /** By path. Many routes share one function. */
  const functions = new Map<string, ReturnType<typeof unpack>>();
  const unpacked = new Map();
  for (const { name, file } of list("functions").filter(({ name }) => name.endsWith(".func"))) {
    const source = fs.realpathSync(file);
    if (!unpacked.has(source)) unpacked.set(source, unpack(root, source));
    functions.set(`/${name.slice(0, -".func".length)}`, unpacked.get(source));
  }
  const statics = new Map<string, { file: string; contentType?: string }>();
  for (const { name, file } of list("static").filter(({ entry }) => entry.isFile())) {
    const { path = name, contentType } = config.overrides?.[name] ?? {};
    statics.set(`/${path}`, { file, contentType });
  }
  return { config, functions, statics };
}
