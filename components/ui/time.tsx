import type { ReactNode } from "react";
import { site } from "@/lib/config/site";
import { LocalTime } from "./local-time";
import { formatTime } from "./time-format";

const UNITS = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
] as const;

const relative = new Intl.RelativeTimeFormat(site.language);
const inUtc = formatTime("UTC");

function ifRecent(time: Date): string | undefined {
  const seconds = (time.getTime() - Date.now()) / 1000;
  if (seconds < -7 * 86_400) return undefined;
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? [];
  if (unit && size) return relative.format(Math.round(seconds / size), unit);
  return seconds > 1 ? "in under a minute" : "just now";
}

/** The HTML is in UTC, and says so: it is the same for every reader, so it can be cached. */
export function Time({ value }: { value: Date }): ReactNode {
  const { date, exact } = inUtc(value);
  return (
    <LocalTime iso={value.toISOString()} recent={ifRecent(value)} utc={{ date: `${date} UTC`, exact }} />
  );
}
