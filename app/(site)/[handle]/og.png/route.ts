import { nameOf } from "@/components/account/identity";
import { shareImage } from "@/components/site/share-image";
import { handleOf } from "@/lib/accounts/address";
import { serveFile } from "@/lib/cache/respond";
import { route } from "@/lib/net/respond";
import { loadActor } from "../load";

export const GET = route<{ handle: string }>((request, { params }) =>
  serveFile(request, async () => {
    const actor = await loadActor((await params).handle);
    return shareImage(nameOf(actor), handleOf(actor));
  }),
);
