import { getLogger as getLogTapeLogger, type Logger } from "@logtape/logtape";
import { startBrowserLogging } from "./browser";

// Set up on import, so that only a page whose components log pays for LogTape up front.
if (typeof window !== "undefined") startBrowserLogging();

/** The logger for a category under "waypost", in any runtime. Trace and request ids are added for you. */
export const getLogger = (...category: string[]): Logger => getLogTapeLogger(["waypost", ...category]);
