import { existsSync } from "node:fs";

/** False once `npm run init` has left the part out. For commands and tests, which run beside the source. */
export const hasPart = (name: string): boolean => existsSync(`parts/${name}.json`);
