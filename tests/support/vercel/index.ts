// A stand-in for Vercel, written from its documentation. It has no CDN, and never freezes a function.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request as send } from "node:http";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Settings } from "../processes";
import { startBlob } from "./blob";
import type { Build } from "./build";
import { createDeployment, type Deployment } from "./deployment";
import { listen } from "./listen";
import { startQueues } from "./queues";
import { type Routed, route } from "./routes";

const MAX_BODY_BYTES = 4_500_000;
const TYPES = { ".js": "text/javascript", ".css": "text/css", ".woff2": "font/woff2" };
const OIDC_TOKEN = ["{}", '{"exp":9999999999}', ""]
  .map((part) => Buffer.from(part).toString("base64url"))
  .join(".");

async function serve(deployment: Deployment, incoming, outgoing) {
  const { method } = incoming;
  const url = new URL(incoming.url, `http://${incoming.headers.host}`);
  const body = await buffer(incoming);
  if (body.length > MAX_BODY_BYTES) return outgoing.writeHead(413).end("FUNCTION_PAYLOAD_TOO_LARGE");
  const forwarded = {
    "x-forwarded-for": "127.0.0.1",
    "x-forwarded-host": url.host,
    "x-forwarded-proto": "http",
  };
  const request: Routed = {
    path: url.pathname,
    query: new URLSearchParams(url.search),
    headers: new Headers({ ...incoming.headers, ...forwarded }),
    responseHeaders: new Headers(),
  };
  await route(deployment.build, request, (path) =>
    deployment.runMiddleware(path, url, {
      method,
      headers: [...request.headers],
      body: body.length ? body : null,
    }),
  );

  const { path, query, headers, status, response } = request;
  const [file, fn] = [deployment.build.statics.get(path), deployment.build.functions.get(path)];
  outgoing.setHeaders(request.responseHeaders);
  if (response) {
    for (const [name, value] of response.headers) outgoing.appendHeader(name, value);
    return outgoing.writeHead(response.status).end(Buffer.from(await response.arrayBuffer()));
  }
  if (outgoing.hasHeader("location")) return outgoing.writeHead(status).end();
  if (file) {
    const type = file.contentType ?? TYPES[extname(path)] ?? "application/octet-stream";
    return outgoing.writeHead(status ?? 200, { "content-type": type }).end(readFileSync(file.file));
  }
  // A function with a queue trigger has no public address.
  if (!fn || fn.config.experimentalTriggers) return outgoing.writeHead(404).end();
  const call = send(await deployment.urlOf(path), {
    method,
    path: `${url.pathname}${query.size ? `?${query}` : ""}`,
    headers: { ...Object.fromEntries(headers), "x-matched-path": path },
  });
  const [answer] = await once(call.end(body), "response");
  answer.pipe(outgoing.writeHead(status ?? answer.statusCode, answer.headers));
}

/** A project with a production address, Queues and a Blob store, to which builds can be deployed. */
export async function startVercel() {
  const deployments = new Map<string, Deployment>();
  let current: Deployment;
  const serveAt = (deployment: () => Deployment) =>
    listen((incoming, outgoing) => serve(deployment(), incoming, outgoing));
  const [blob, queues, production] = [
    await startBlob(),
    await startQueues(deployments),
    await serveAt(() => current),
  ];
  const servers = [blob, queues, production];
  const env = { ...blob.env, VERCEL: "1", VERCEL_ENV: "production", VERCEL_REGION: "iad1" };
  return {
    origin: production.url,
    env,
    blob,
    queues,
    /** Adds a deployment, with an address of its own. */
    async deploy(build: Build, settings: Settings) {
      const system = { ...env, VERCEL_OIDC_TOKEN: OIDC_TOKEN, STAND_IN_QUEUES: queues.url };
      const deployment = createDeployment(build, `dpl_${deployments.size + 1}`, { ...system, ...settings });
      deployments.set(deployment.id, deployment);
      const server = await serveAt(() => deployment);
      servers.push(server);
      return Object.assign(deployment, { url: server.url });
    },
    /** Points the production address at a deployment. A rollback is no more than this. */
    promote(deployment: Deployment) {
      current = deployment;
    },
    async stop() {
      for (const server of servers) server.close();
      await Promise.all([...deployments.values()].map((deployment) => deployment.stop()));
    },
  };
}
