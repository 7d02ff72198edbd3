import { availableParallelism } from "node:os";
import { defaultExclude, defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    globalSetup: "tests/support/global-setup.ts",
    testTimeout: 240_000,
    hookTimeout: 240_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    // Much of a test's time is spent waiting for other processes.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["**/*.test.{ts,tsx}"],
          exclude: [...defaultExclude, "tests/**", ".*/**"],
          globalSetup: [],
        },
      },
      {
        extends: true,
        test: { name: "site", include: ["tests/**/*.test.ts"], globalSetup: "tests/support/build.ts" },
      },
    ],
  },
});
