// Loaded into the web server unless TRUST_PROXY is set. Next.js believes any X-Forwarded-* header,
// and fills in the true values only where there is none.
import { subscribe } from "node:diagnostics_channel";

subscribe("http.server.request.start", ({ request }) => {
  for (const name of ["for", "host", "port", "proto"]) delete request.headers[`x-forwarded-${name}`];
});
