/** Something that is wrong, and what to do about it. */
export class Problem extends Error {
  constructor(
    message: string,
    readonly fix: string,
    /** A warning does not fail the run. */
    readonly level: "FAIL" | "warn" = "FAIL",
  ) {
    super(message);
  }
}

export function need(condition: unknown, message: string, fix: string, level?: "warn"): asserts condition {
  if (!condition) throw new Problem(message, fix, level);
}

export type Finding = { level: "ok" | "warn" | "FAIL"; name: string; text: string; fix?: string };

/** Runs a check and reports how it went. Gives its result, or nothing if it failed. */
export type Check = <T>(name: string, run: () => T | Promise<T>) => Promise<T | undefined>;

/** Much of the text comes from another server, which must not control a terminal. */
const plain = (text: string): string => text.replace(/\p{C}/gu, " ").slice(0, 500);

export const checker =
  (report: (finding: Finding) => void): Check =>
  async (name, run) => {
    try {
      const result = await run();
      report({ level: "ok", name, text: typeof result === "string" ? plain(result) : "" });
      return result;
    } catch (error) {
      const { message = "", fix, level = "FAIL" } = error as Partial<Problem>;
      report({ level, name, text: plain(message), fix: fix && plain(fix) });
    }
  };
