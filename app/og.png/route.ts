import { shareImage } from "@/components/site/share-image";
import { serveFile } from "@/lib/cache/respond";
import { handleHost } from "@/lib/config/env";
import { route } from "@/lib/net/respond";
import { getSite } from "@/lib/site/settings";

export const GET = route((request) =>
  serveFile(request, async () => shareImage((await getSite()).description, handleHost())),
);
