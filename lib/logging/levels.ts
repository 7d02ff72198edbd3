import { compareLogLevel, type LogLevel, parseLogLevel } from "@logtape/logtape";

/** The lowest level of each dotted category. "" is the default, and null is off. */
export type Levels = Map<string, LogLevel | null>;

/** Reads LOG_LEVEL, as in "info,fedify=warning,waypost.queue=debug". */
export function parseLevels(setting: string): Levels {
  const levels: Levels = new Map([["", "info"]]);
  for (const part of setting.split(",")) {
    const [level, category = ""] = part.trim().split("=").reverse();
    if (level)
      levels.set(category, level === "off" ? null : parseLogLevel(level.replace(/^warn$/, "warning")));
  }
  // LogTape announces itself at info.
  if (!levels.has("logtape.meta")) levels.set("logtape.meta", "warning");
  return levels;
}

/** Like a logger's `isEnabledFor`, for names from outside, which must not create loggers. */
export function isEnabled(levels: Levels, category: readonly string[], level: LogLevel): boolean {
  const lowest = levels.get(category.join("."));
  if (lowest === undefined) return isEnabled(levels, category.slice(0, -1), level);
  return lowest !== null && compareLogLevel(level, lowest) >= 0;
}
