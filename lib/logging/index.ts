import { getLogger as getLogTapeLogger, type Logger } from "@logtape/logtape";

/** The logger for a category under "waypost". Trace and request ids are added for you. */
export const getLogger = (...category: string[]): Logger => getLogTapeLogger(["waypost", ...category]);
