import { nameOf } from "@/components/account/identity";
import { shareImage } from "@/components/site/share-image";
import { handleOf } from "@/lib/accounts/address";
import { loadActor } from "../load";

type Context = { params: Promise<{ handle: string }> };

export async function GET(_request: Request, { params }: Context): Promise<Response> {
  const actor = await loadActor((await params).handle);
  return shareImage(nameOf(actor), handleOf(actor));
}
