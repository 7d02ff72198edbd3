import { freePort } from "@/scripts/support/ports";
import { startProgram } from "./programs";

/** Puts pgbouncer before a database, pooling by transaction as Neon does, and gives the URL through it. */
export async function startPooler(databaseUrl: string, finished?: Parameters<typeof startProgram>[4]) {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const config = `
[databases]
* = host=127.0.0.1 port=${url.port} user=${url.username} password=${url.password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 5
; Wipes the session after each transaction, so that nothing can lean on one by luck.
server_reset_query_always = 1
${process.getuid?.() === 0 ? "user = nobody" : ""}`;
  await startProgram("pgbouncer", ["-q", "pooler.ini"], { "pooler.ini": config }, port, finished);
  url.port = String(port);
  return url.href;
}
