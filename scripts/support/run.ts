import nextEnv from "@next/env";
import { env } from "@/lib/config/env";
import { isRefusal } from "@/lib/config/refusal";

/** Runs a command with the settings loaded as Next.js loads them. A refusal ends it with one line. */
export async function run(main: () => Promise<void>, { dev = false } = {}): Promise<never> {
  try {
    nextEnv.loadEnvConfig(process.cwd(), dev);
    env();
    await main();
  } catch (error) {
    const expected = isRefusal(error) || (error instanceof Error && "code" in error && !error.cause);
    console.error(expected ? `Error: ${error.message}` : error);
    process.exitCode = 1;
  }
  await new Promise((resolve) => process.stdout.write("", resolve));
  process.exit();
}

/** Resolves when the process is told to stop. Later signals are ignored, since Ctrl-C sends several. */
export const stopSignal = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  });
