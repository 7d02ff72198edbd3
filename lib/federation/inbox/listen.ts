import type { Federation, InboxListenerSetters, Message } from "@fedify/fedify";
import * as vocab from "@fedify/vocab";
import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import type { Viewer } from "@/lib/posts/visibility";
import { type Json, typesOf } from "../json";
import { addListeners } from "../listeners";

// Runs Fedify's inbox listeners on what our door has verified.

/** The names of the types that have a listener, their subtypes included. */
const heard = new Set<string>();

export function setListeners(federation: Federation<Viewer>): void {
  // `door.ts` answers these paths.
  const setters = federation.setInboxListeners("/@{identifier}/inbox", "/inbox");
  const inbox: InboxListenerSetters<Viewer> = {
    ...setters,
    on(type, listener) {
      for (const [name, other] of Object.entries<unknown>(vocab))
        if (other === type || Object.prototype.isPrototypeOf.call(type, other as object)) heard.add(name);
      setters.on(type, (context, activity) => {
        // JSON-LD can name an actor in ways that the door does not read.
        if (activity.actorIds.map(String).join() !== context.data?.uri)
          throw new Refusal("The activity names an actor who did not sign it.", 403);
        return listener(context, activity);
      });
      return inbox;
    },
    onError: (handler) => setters.onError(handler) && inbox,
  };
  addListeners(inbox);
}

/** The listeners for an activity as one function, if there are any. Fedify parses nothing otherwise. */
export function listenersFor(
  federation: Federation<Viewer>,
  activity: Json,
): ((signer: Actor) => Promise<void>) | undefined {
  if (!typesOf(activity).some((type) => heard.has(type))) return undefined;
  // Fedify does not export this message's type, so `listen.test.ts` holds its shape.
  const message = {
    type: "inbox",
    id: crypto.randomUUID(),
    baseUrl: origin(),
    activity,
    ldSignatureVerified: false,
    identifier: null,
    attempt: 0,
    started: new Date().toISOString(),
    traceContext: {},
  };
  return (signer) => federation.processQueuedTask(signer, message as Message);
}
