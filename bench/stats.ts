/** What one scenario measured. Times are in milliseconds unless named otherwise. */
export type Result = {
  name: string;
  /** As the benchmark saw it. Only successes count towards throughput and latency. */
  client: {
    requests: number;
    seconds: number;
    throughput: number;
    successRate: number;
    p50: number;
    p95: number;
    p99: number;
    errors: Record<string, number>;
    /** The median time for which the author of a fan-out waits. */
    publishMs?: number;
  };
  /** As the server reported it, in its headers, its counts or its database. */
  server: Record<string, number | undefined>;
};

/** By nearest rank, so it is always a value that was measured. NaN if there is none. */
export function percentile(values: number[], percent: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil((percent * sorted.length) / 100) - 1)] ?? Number.NaN;
}

/** `errors` holds the cause of each failure. */
export function summarise(latencies: number[], errors: string[], elapsedMs: number): Result["client"] {
  const requests = latencies.length + errors.length;
  const causes = [...Map.groupBy(errors, (cause) => cause)];
  return {
    requests,
    seconds: elapsedMs / 1000,
    throughput: latencies.length && (latencies.length * 1000) / elapsedMs,
    successRate: requests && latencies.length / requests,
    p50: percentile(latencies, 50),
    p95: percentile(latencies, 95),
    p99: percentile(latencies, 99),
    errors: Object.fromEntries(causes.map(([cause, all]) => [cause, all.length])),
  };
}

/** The reasons for which a result fails a run. */
export function breaches(
  { name, client, server }: Result,
  { maxP95 = Number.POSITIVE_INFINITY, minThroughput = 0 }: { maxP95?: number; minThroughput?: number },
): string[] {
  const reasons = [
    client.successRate === 0 && "nothing succeeded",
    server.lost && `${server.lost} accepted posts were never stored`,
    client.p95 > maxP95 && `p95 of ${client.p95.toFixed(1)} ms is above ${maxP95}`,
    client.throughput < minThroughput && `${client.throughput.toFixed(1)} a second is below ${minThroughput}`,
  ];
  return reasons.flatMap((reason) => (reason ? [`${name}: ${reason}`] : []));
}
