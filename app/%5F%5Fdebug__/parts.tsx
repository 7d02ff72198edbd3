import type { ReactNode } from "react";
import { Refresh } from "./refresh";

export function duration(ms: number): string {
  if (ms < 1_000) return `${Math.round(ms)} ms`;
  if (ms < 120_000) return `${(ms / 1_000).toFixed(1)} s`;
  return ms < 7_200_000 ? `${Math.round(ms / 60_000)} min` : `${Math.round(ms / 3_600_000)} h`;
}

export const clock = (time: Date): string => time.toISOString().slice(11, 23);

export function Title({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="flex flex-wrap items-end justify-between gap-x-6 gap-y-2">
      <div>
        <h1 className="heading text-3xl">{title}</h1>
        <p className="mt-1 text-sm text-muted">{children}</p>
      </div>
      <Refresh />
    </div>
  );
}

export function Outcome({ ok, children }: { ok: boolean; children: ReactNode }): ReactNode {
  return (
    <span className={`font-medium ${ok ? "text-good" : "text-danger"}`}>
      <span aria-hidden>{ok ? "✓" : "✕"}&nbsp;</span>
      {children}
    </span>
  );
}

export function Json({ label, value }: { label: ReactNode; value: unknown }): ReactNode {
  return (
    <details>
      <summary className="marker:text-muted">{label}</summary>
      <pre className="mt-2 whitespace-pre-wrap rounded-control bg-wash p-3 font-mono text-xs/relaxed">
        {JSON.stringify(value, null, 2)}
      </pre>
    </details>
  );
}

type TableProps<Row> = {
  title: string;
  rows: Row[];
  rowKey: (row: Row) => string | number;
  columns: Record<string, (row: Row) => ReactNode>;
  /** The column that takes the spare width, and wraps. */
  wide?: string;
  /** Shown in place of no rows. Without it, the whole table is left out. */
  empty?: string;
};

export function Table<Row>({ title, rows, rowKey, columns, wide, empty }: TableProps<Row>): ReactNode {
  if (rows.length === 0 && !empty) return null;
  const cells = Object.entries(columns);
  return (
    <div>
      <h2 className="eyebrow mb-3">{title}</h2>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls on a narrow screen, which needs focus */}
      <section aria-label={title} tabIndex={0} className="card relative overflow-x-auto">
        {rows.length === 0 ? (
          <p className="px-4 py-8 text-center text-sm text-muted">{empty}</p>
        ) : (
          <table className="w-full text-sm tabular-nums">
            <thead className="text-xs text-muted">
              <tr>
                {cells.map(([name]) => (
                  <th key={name} className="whitespace-nowrap px-4 py-2.5 text-start font-medium">
                    {name}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map((row) => (
                <tr key={rowKey(row)} className="border-t border-line align-baseline">
                  {cells.map(([name, cell]) => (
                    <td
                      key={name}
                      className={`px-4 py-2.5 ${name === wide ? "w-full min-w-64" : "whitespace-nowrap"}`}
                    >
                      {cell(row)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </section>
    </div>
  );
}
