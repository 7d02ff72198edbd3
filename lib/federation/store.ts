import type { KvKey, KvStore } from "@fedify/fedify";
import { deleteValue, getValue, listValues, setValue } from "@/lib/db/kv";

/** Fedify's key-value store, in our `kv` table. Its keys stay apart from ours under their own prefix. */
export const fedifyStore: KvStore = {
  get: (key) => getValue(["fedify", ...key]),
  set: (key, value, options) => setValue(["fedify", ...key], value, options?.ttl?.total("seconds")),
  delete: (key) => deleteValue(["fedify", ...key]),
  async *list(prefix) {
    for (const { key, value } of await listValues(["fedify", ...(prefix ?? [])])) {
      yield { key: key.slice(1) as unknown as KvKey, value };
    }
  },
};
