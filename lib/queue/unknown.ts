// After a rollback, or while two versions run side by side, code meets jobs that only newer code can do.
import { putBackSetAside } from "./table";

const OFFER_MS = 10 * 60_000;

/** Throw it from a handler that does not know what its payload asks for. The job is set aside, and kept. */
export class UnknownJob extends Error {
  override readonly name = "UnknownJob";
}

let offeredAt = 0;

/** Puts such jobs back for this process to try: when it first works, and now and then. */
export async function offerSetAside(): Promise<void> {
  if (Date.now() - offeredAt < OFFER_MS) return;
  offeredAt = Date.now();
  await putBackSetAside();
}
