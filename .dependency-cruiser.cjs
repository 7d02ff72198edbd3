const BASE = "^lib/(config|logging|db|queue)/";
/** Parts that can be deleted, and the few files outside them that may name them. */
const REMOVABLE = {
  bots: { own: "^(lib/bots|bots)/", users: "^(lib/handlers|lib/start|scripts/cli)\\.ts$" },
  debug: {
    own: "^(lib/debug|app/%5F%5Fdebug__)/",
    users: "^((instrumentation|scripts/worker)\\.ts|app/.*/\\[id\\]/page\\.tsx)$",
  },
  api: { own: "^(lib/api/|app/\\(api\\)/|lib/db/schema/api)", users: "^lib/handlers\\.ts$" },
  demo: { own: "^lib/demo/", users: "^scripts/cli\\.ts$" },
  bench: { own: "^bench/" },
};

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    forbid("no-cycles", {}, { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } }),
    forbid("no-unresolved", {}, { couldNotResolve: true, path: "^[.@]/" }),
    forbid("lib-is-below-the-pages", { path: "^lib/" }, { path: "^(app|components|scripts)/" }),
    forbid("components-are-below-app", { path: "^components/" }, { path: "^(app|scripts)/" }),
    forbid("base-is-below-the-domain", { path: BASE }, { path: "^lib/", pathNot: BASE }),
    forbid("notifications-are-below-posts", { path: "^lib/notifications/" }, { path: "^lib/posts/" }),
    forbid(
      "domain-knows-no-federation",
      { path: "^lib/(accounts|posts|content|media|follows|timelines|notifications|moderation)/" },
      { path: "^lib/federation/|@fedify/" },
    ),
    ...Object.entries(REMOVABLE).map(([name, { own, users }]) =>
      forbid(`${name}-is-removable`, { pathNot: users ? [own, users] : own }, { path: own }),
    ),
  ],
  options: {
    // TypeScript 7 has no JavaScript API to parse with.
    parser: "swc",
    exclude: "^(tests|\\.next|\\.vercel|\\.data)/|\\.test\\.tsx?$|^next-env",
    doNotFollow: "node_modules",
    tsConfig: { fileName: "tsconfig.json" },
  },
};
