import { isRefusal, Refusal } from "@/lib/config/refusal";
import { pool } from "@/lib/db";
import { getLogger } from "@/lib/logging";

/** Stops reading at the limit, whatever Content-Length claims. */
export async function readBody(request: Request, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  const tooLarge = new Refusal(
    `The request is too large: the limit is ${Math.floor(maxBytes / 2 ** 20)} MB.`,
    413,
  );
  if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Answers `{ error }`: with a refusal's status, 503 while the database is down, and otherwise 500. */
export async function errorResponse(error: unknown): Promise<Response> {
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
