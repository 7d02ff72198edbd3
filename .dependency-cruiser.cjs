const { globSync } = require("node:fs");
const { basename } = require("node:path");

const BASE = "^lib/(config|logging|db|queue)/";
/** Each part, as a pattern for the paths that `npm run init` deletes with it. */
const PARTS = globSync("parts/*.json").map((file) => {
  const paths = require(`./${file}`).paths.map((path) => path.replace(/[().[\]]/g, "\\$&"));
  return { name: basename(file, ".json"), own: `^(${paths.join("|")})(/|$)` };
});

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    forbid("no-cycles", {}, { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } }),
    forbid("no-unresolved", {}, { couldNotResolve: true, path: "^[.@]/" }),
    forbid("lib-is-below-the-pages", { path: "^lib/" }, { path: "^(app|components|scripts)/" }),
    forbid("components-are-below-app", { path: "^components/" }, { path: "^(app|scripts)/" }),
    forbid("db-is-below-the-queue", { path: "^lib/db/" }, { path: "^lib/queue/" }),
    forbid("base-is-below-the-domain", { path: BASE }, { path: "^lib/", pathNot: BASE }),
    forbid("notifications-are-below-posts", { path: "^lib/notifications/" }, { path: "^lib/posts/" }),
    forbid(
      "domain-knows-no-federation",
      { path: "^lib/(accounts|posts|content|media|follows|timelines|notifications|moderation)/" },
      { path: "^lib/federation/|@fedify/" },
    ),
    forbid("the-site-is-no-peer", { pathNot: "^(lib/peer|neighbour|bench)/" }, { path: "^lib/peer/" }),
    ...PARTS.map(({ name, own }) =>
      forbid(`${name}-is-removable`, { pathNot: [own, "^parts/"] }, { path: own }),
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
