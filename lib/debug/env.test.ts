import { expect, test } from "vitest";
import { parseEnv } from "@/lib/config/env";

test("a username needs a password", () => {
  expect(() => parseEnv({ DEBUG_USERNAME: "me" })).toThrow("so DEBUG_PASSWORD must be set too.");
});
