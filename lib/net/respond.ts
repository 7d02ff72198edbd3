import { unstable_rethrow } from "next/navigation";
import { isRefusal } from "@/lib/config/refusal";
import { pool } from "@/lib/db";
import { getLogger } from "@/lib/logging";

/** Answers `{ error }`: with a refusal's status, 503 while the database is down, and otherwise 500. */
export async function errorResponse(error: unknown): Promise<Response> {
  unstable_rethrow(error);
  if (isRefusal(error)) return Response.json({ error: error.message }, { status: error.status });
  if (!(await pool.query("select").catch(() => false))) {
    return Response.json(
      { error: "The database does not answer." },
      { status: 503, headers: { "retry-after": "10" } },
    );
  }
  getLogger("http").error("A request failed: {error}", { error });
  return Response.json({ error: "Something went wrong on the server." }, { status: 500 });
}

type Handler<Params> = (request: Request, context: { params: Promise<Params> }) => Promise<Response>;

/** A route handler whose errors are answered that way. */
export const route =
  <Params>(handler: Handler<Params>): Handler<Params> =>
  (request, context) =>
    handler(request, context).catch(errorResponse);
