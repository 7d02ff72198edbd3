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

/** Much of what is printed comes from another server, which must not control the terminal. */
const plain = (text: string): string => text.replace(/\p{C}/gu, " ").slice(0, 500);

export const print = (level: string, name: string, text = ""): void =>
  console.log(`${level.padEnd(5)} ${name.padEnd(16)} ${plain(text)}`.trimEnd());

/** Runs a check and prints how it went. Gives its result, or nothing if it failed. */
export async function check<T>(name: string, run: () => T | Promise<T>): Promise<T | undefined> {
  try {
    const result = await run();
    print("ok", name, typeof result === "string" ? result : "");
    return result;
  } catch (error) {
    const { message, fix, level = "FAIL" } = error as Partial<Problem>;
    print(level, name, message);
    if (fix) print("", "", `Fix: ${fix}`);
    if (level === "FAIL") process.exitCode = 1;
  }
}
