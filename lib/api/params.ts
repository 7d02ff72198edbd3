import { z } from "zod";
import { Refusal } from "@/lib/config/refusal";
import { storable } from "@/lib/db/text";
import { readBody } from "@/lib/net/body";
import { apiLimits } from "./limits";

type Params = Record<string, unknown>;

const MAX_FIELDS = 1_000;
const MAX_DEPTH = 4;

const isObject = (value: unknown): value is Params =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The numbers by which a form has named the items of each list. They need not start at 0, or be in order. */
const labels = new WeakMap<unknown[], string[]>();

/** Files a value under a form field's name as Rails does: `a[b]` nests, and `a[]` or `a[0]` adds to a list. */
function nest(into: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (!/^\d*$/.test(key)) {
    const object: Params = isObject(into) ? into : Object.create(null);
    object[key] = nest(object[key], rest, value);
    return object;
  }
  const list = Array.isArray(into) ? into : [];
  // In `a[][x]=1&a[][y]=2&a[][x]=3`, a name that repeats starts the next item.
  const continues = rest[0] && isObject(list.at(-1)) && !(rest[0] in list.at(-1));
  const seen = labels.get(list) ?? [];
  const index = key && seen.includes(key) ? seen.indexOf(key) : list.length - (continues && !key ? 1 : 0);
  labels.set(list, Object.assign(seen, { [index]: key }));
  list[index] = nest(list[index], rest, value);
  return list;
}

function fromFields(fields: Iterable<[string, unknown]>): Params {
  const entries = [...fields];
  if (entries.length > MAX_FIELDS) throw new Refusal(`A request may have ${MAX_FIELDS} fields.`, 413);
  const params: Params = Object.create(null);
  for (const [name, value] of entries) {
    const [key = "", ...rest] = name.replaceAll("]", "").split("[", MAX_DEPTH);
    params[key] = nest(params[key], rest, value);
  }
  return params;
}

async function fromBody(request: Request, maxBytes: number): Promise<Params> {
  const body = await readBody(request, maxBytes);
  if (body.length === 0) return {};
  const type = request.headers.get("content-type") ?? "";
  const isJson = /^[^;]*json/i.test(type);
  if (!isJson && !/form-data|form-urlencoded/i.test(type)) {
    throw new Refusal("Send the body as JSON or as a form, with its Content-Type.", 415);
  }
  const response = new Response(body, { headers: { "content-type": type } });
  const parsed = await (isJson ? response.json() : response.formData()).catch(() => undefined);
  if (!isObject(parsed))
    throw new Refusal(`The body is not a valid ${isJson ? "JSON object" : "form"}.`, 400);
  return parsed instanceof FormData ? fromFields(parsed) : parsed;
}

/** The query and the body as one object, whether the body is JSON, a form or multipart. */
export async function readParams(request: Request, maxBytes: number): Promise<Params> {
  return { ...fromFields(new URL(request.url).searchParams), ...(await fromBody(request, maxBytes)) };
}

// A form has only strings, and clients send null or "" for what they leave out.

export const optional = <T>(schema: z.ZodType<T>) =>
  z.preprocess((value) => (value === null || value === "" ? undefined : value), schema.optional());

/** Unlike `optional`, this keeps "", with which an edit clears a field. */
export const text = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : (value ?? undefined)),
  z.string().optional(),
);

export const flag = optional(z.preprocess(String, z.stringbool()));

export const list = <T>(item: z.ZodType<T>) =>
  optional(z.preprocess((value) => [value].flat().filter((one) => one !== ""), z.array(item)));

/** Ids, hashtags or types, for use in a query. */
export const names = list(z.string().overwrite(storable)).refine(
  (given = []) => given.length <= apiLimits.namedAtOnce,
  `may number ${apiLimits.namedAtOnce} at most`,
);
