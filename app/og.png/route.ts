import { connection } from "next/server";
import { shareImage } from "@/components/site/share-image";
import { handleHost } from "@/lib/config/env";
import { site } from "@/lib/config/site";

export async function GET(): Promise<Response> {
  await connection();
  return shareImage(site.description, handleHost());
}
