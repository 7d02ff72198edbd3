import { site } from "@/lib/config/site";

export type FormattedTime = { date: string; exact: string };

/** Without a zone, it is the reader's. */
export function formatTime(timeZone?: string): (time: Date) => FormattedTime {
  let date: Intl.DateTimeFormat | undefined;
  let exact: Intl.DateTimeFormat | undefined;
  return (time) => {
    // These are slow to make, so they are made once, and only on a page that has a time.
    date ??= new Intl.DateTimeFormat(site.language, { dateStyle: "medium", timeZone });
    exact ??= new Intl.DateTimeFormat(site.language, { dateStyle: "long", timeStyle: "long", timeZone });
    return { date: date.format(time), exact: exact.format(time) };
  };
}
