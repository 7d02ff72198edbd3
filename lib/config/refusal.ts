import type { z } from "zod";

/**
 * An expected "no", with a message fit for the caller. Forms show it, the API answers with its status,
 * and the inbox drops the activity. Any other error is a fault, which the queue retries.
 */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    message: string,
    readonly status: number = 422,
  ) {
    super(message);
  }
}

/** Goes by name, since each bundle has its own copy of the class. */
export const isRefusal = (error: unknown): error is Refusal =>
  error instanceof Error && error.name === "Refusal";

/** Parses a caller's input, or refuses it and names the first bad field. */
export function parseOrRefuse<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new Refusal([issue?.path.join("."), issue?.message].filter(Boolean).join(": "));
}
