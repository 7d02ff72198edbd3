import type { Result } from "./stats";

/** One line of the closing table. `value` is missing if it needs a baseline and none was given. */
export type Row = { work: string; value?: number; unit: string; atLeast?: number; atMost?: number };

const interactive = process.stderr.isTTY;
let shownAt = 0;

/** Rewrites one line on a terminal, and adds a line now and then to a log. */
export function progress(text: string): void {
  if (performance.now() - shownAt < (interactive ? 200 : 5000)) return;
  shownAt = performance.now();
  process.stderr.write(interactive ? `\r\x1b[K${text}` : `… ${text}\n`);
}

export function print(text: string): void {
  if (interactive) process.stderr.write("\r\x1b[K");
  console.log(text);
}

const figure = (value: number): string =>
  Number.isNaN(value) ? "-" : value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 2 : 0 });

const listed = (figures: Record<string, number | undefined>): string =>
  Object.entries(figures)
    .flatMap(([name, value]) => (value === undefined ? [] : [`${name} ${figure(value)}`]))
    .join(", ");

export function formatResult({ name, client, server }: Result): string {
  const { throughput, successRate, requests, p50, p95, p99, publishMs, errors } = client;
  const success = `${figure(Math.floor(successRate * 10_000) / 100)}% of ${figure(requests)} succeeded`;
  const lines = [
    ["client", `${figure(throughput)}/s, ${success}`],
    ["in ms", listed({ p50, p95, p99, publishing: publishMs })],
    ["errors", listed(errors)],
    ["server", listed(server)],
  ];
  return [name, ...lines.flatMap(([label = "", text]) => (text ? `  ${label.padEnd(8)}${text}` : []))].join(
    "\n",
  );
}

export function formatRow({ work, value, unit, atLeast, atMost }: Row): string {
  const label = work.padEnd(56);
  if (value === undefined) return `${label}needs --baseline`;
  const measured = `${label}${figure(value).padStart(7)} ${unit}`;
  if (!atLeast && !atMost) return measured;
  const met = Number.isFinite(value) && value >= (atLeast ?? 0) && value <= (atMost ?? value);
  return `${measured}  ${met ? "met   " : "MISSED"}  ${atLeast ? `at least ${atLeast}` : `at most ${atMost}`}`;
}
