/** Whether a query failed, as opposed to another server. Drizzle puts the query on its errors. */
export const isDatabaseError = (error: unknown): boolean =>
  error instanceof Error && ("query" in error || isDatabaseError(error.cause));
