import { pool } from "@/lib/db";
import { LANES } from "./jobs";

type LaneDepth = {
  lane: string;
  due: number;
  running: number;
  later: number;
  failed: number;
  oldestMs: number | null;
};

/** Never the payload, which may hold a post that is not public. */
type FailedJob = {
  id: string;
  lane: string;
  name: string;
  host: string | null;
  traceId: string | null;
  attempts: number;
  error: string | null;
  /** Null once the queue has given up. */
  nextAttempt: Date | null;
};

export async function laneDepths(): Promise<LaneDepth[]> {
  const { rows } = await pool.query<LaneDepth>(
    `select lane,
            count(*) filter (where state < 'active' and start_after <= now())::int as due,
            count(*) filter (where state = 'active')::int as running,
            count(*) filter (where state < 'active' and start_after > now())::int as later,
            count(*) filter (where state = 'failed')::int as failed,
            extract(epoch from now() - min(start_after) filter (where state < 'active' and start_after <= now()))::float * 1000 as "oldestMs"
       from unnest($1::text[]) with ordinality as lanes (lane, place) left join pgboss.job on name = lane
      group by lane, place order by place`,
    [Object.keys(LANES)],
  );
  return rows;
}

/** Jobs that were given up on, then those that wait for another attempt. */
export async function failedJobs(limit: number): Promise<FailedJob[]> {
  const { rows } = await pool.query<FailedJob>(
    `select id, name as lane, data ->> 'name' as name, group_id as host, data #>> '{trace,traceId}' as "traceId",
            retry_count + 1 as attempts, coalesce(output ->> 'message', output #>> '{value,message}') as error,
            case when state = 'retry' then start_after end as "nextAttempt"
       from pgboss.job where state in ('retry', 'failed') order by state desc, created_on desc limit $1`,
    [limit],
  );
  return rows;
}
