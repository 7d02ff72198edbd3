import { existsSync } from "node:fs";

/** False once `npm run init` has left the part out. The build traces these files for the status page. */
export const hasPart = (name: string): boolean => existsSync(`parts/${name}.json`);
