import { text } from "node:stream/consumers";
import type { Deployment } from "./deployment";
import { listen } from "./listen";

type Message = {
  id: string;
  key: string;
  topic: string;
  body: string;
  to: string;
  dueAt: number;
  deliveries: number;
};

/** Stands in for Vercel Queues: at least once, after the delay, to the deployment that sent the message. */
export async function startQueues(deployments: Map<string, Deployment>) {
  const waiting = new Map<string, Message>();
  const keys = new Set<string>();

  async function deliver(message: Message) {
    const deployment = deployments.get(message.to);
    for (const [path, { config }] of deployment.build.functions) {
      const trigger = config.experimentalTriggers?.find(({ topic }) => topic === message.topic);
      if (!trigger || path.endsWith(".rsc")) continue;
      message.dueAt = Date.now() + trigger.retryAfterSeconds * 1000;
      const headers = {
        "x-matched-path": path,
        "content-type": "application/json",
        "ce-type": "com.vercel.queue.v2beta",
        "ce-vqsqueuename": message.topic,
        "ce-vqsconsumergroup": trigger.consumer,
        "ce-vqsmessageid": message.id,
        "ce-vqsreceipthandle": message.id,
        "ce-vqsdeliverycount": String(++message.deliveries),
      };
      await fetch((await deployment.urlOf(path)) + path, { method: "POST", headers, body: message.body });
    }
  }
  const timer = setInterval(() => {
    for (const message of waiting.values()) if (message.dueAt <= Date.now()) deliver(message).catch(() => {});
  }, 100);

  const server = await listen(async (request, response) => {
    const { method, url, headers } = request;
    const body = await text(request);
    const [, topic, lease] = url.match(/^\/api\/v3\/topic\/([^/]+)(?:\/consumer\/[^/]+\/lease\/(.+))?$/);
    if (lease) {
      if (!waiting.has(lease)) return response.writeHead(404).end();
      if (method === "DELETE") waiting.delete(lease);
      else waiting.get(lease).dueAt = Date.now() + JSON.parse(body).visibilityTimeoutSeconds * 1000;
      return response.writeHead(204).end();
    }
    const delay = Number(headers["vqs-delay-seconds"] ?? 0);
    const retention = Number(headers["vqs-retention-seconds"] ?? 86_400);
    if (retention < 60 || retention > 7 * 86_400 || delay > retention) return response.writeHead(400).end();
    const id = crypto.randomUUID();
    const key = String(headers["vqs-idempotency-key"] ?? id);
    const to = headers["vqs-deployment-id"];
    if (!keys.has(key))
      waiting.set(id, { id, key, topic, body, to, dueAt: Date.now() + delay * 1000, deliveries: 0 });
    keys.add(key);
    response.writeHead(201, { "content-type": "application/json" }).end(JSON.stringify({ messageId: id }));
  });

  return {
    url: server.url,
    /** Messages that have not been acknowledged. */
    waiting: () => [...waiting.values()],
    /** Frees the key too: it names a second that is still to come, when another job may fall due. */
    deliverEarly(message: Message) {
      message.dueAt = 0;
      keys.delete(message.key);
    },
    close() {
      clearInterval(timer);
      server.close();
    },
  };
}
