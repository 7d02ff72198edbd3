import { connection } from "next/server";
import { defaultIcon } from "@/lib/site/icon";
import { getSite } from "@/lib/site/settings";

export async function GET(): Promise<Response> {
  await connection();
  return new Response(defaultIcon((await getSite()).accent), {
    headers: { "content-type": "image/svg+xml", "cache-control": "public, max-age=86400, s-maxage=86400" },
  });
}
