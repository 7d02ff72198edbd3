import nextEnv from "@next/env";
import { isRefusal } from "@/lib/config/refusal";
import { flushLogs } from "@/lib/logging/config";
import { startLogging } from "@/lib/logging/node";

/** Runs a command with the settings loaded as Next.js loads them. A refusal ends it with one line. */
export async function run(main: () => Promise<void>, { dev = false, worker = false } = {}): Promise<never> {
  try {
    nextEnv.loadEnvConfig(process.cwd(), dev);
    // A command's output is its answer, so only the worker logs to standard output.
    await (worker ? startLogging("queue") : startLogging("node", process.stderr));
    await main();
  } catch (error) {
    const expected = isRefusal(error) || (error instanceof Error && "code" in error && !error.cause);
    console.error(expected ? `Error: ${error.message}` : error);
    process.exitCode = 1;
  }
  await flushLogs();
  await new Promise((resolve) => process.stdout.write("", resolve));
  process.exit();
}

/** Resolves when the process is told to stop. Later signals are ignored, since Ctrl-C sends several. */
export const stopSignal = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  });
