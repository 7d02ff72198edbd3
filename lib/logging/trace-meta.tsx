export { TraceMeta } from "./node/trace-meta";
