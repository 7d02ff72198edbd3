import type { LogRecord } from "@logtape/logtape";

const REDACTED = "[redacted]";
const CUT = "[cut]";

/** How much of one record is kept. */
const MAX = { depth: 12, string: 8_000, characters: 64_000 };

const SECRET_FIELD =
  /pass(word|phrase|wd)|secret|token|cookie|authorization|credential|(private|api|access|signing)[-_]?key|^(keys?|jwk|dsn|params|payload|body)$/i;
/** What a post says, in our own types and in ActivityStreams, compacted or expanded. */
const CONTENT_FIELD = /(^|[:#])(content(Map|Html)?|source|html|markdown)$/;
const TEXT_FIELD = /(^|[:#])((name|summary)(Map)?|title|text|attachment|preview|poll|spoiler_?text)$/i;
const PUBLIC = /^(https:\/\/www\.w3\.org\/ns\/activitystreams#|as:)?Public$/;

const SECRETS_IN_TEXT: [RegExp, string][] = [
  // Drizzle appends a failed query's parameters to its message.
  [/\nparams: [\s\S]*/, `\nparams: ${REDACTED}`],
  [/-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^-]*(-----END [A-Z ]{0,20}-----)?/g, REDACTED],
  [/\b(Bearer|Basic) [\w.~+/=-]{12,}/gi, `$1 ${REDACTED}`],
  [/(:\/\/[^\s:/@]{0,200}:)[^\s/@]{1,200}@/g, `$1${REDACTED}@`],
  [/((?:token|password|secret|api_?key|invite)=)[^\s&;"]+/gi, `$1${REDACTED}`],
];
const MAY_HOLD_SECRET = /[\n=@]|-----|bearer |basic /i;

export function redactText(text: string): string {
  const kept = text.length > MAX.string ? text.slice(0, MAX.string) + CUT : text;
  if (!MAY_HOLD_SECRET.test(kept)) return kept;
  return SECRETS_IN_TEXT.reduce((result, [pattern, safe]) => result.replace(pattern, safe), kept);
}

/** Goes by tag, since an error from the Edge sandbox is no instance of Node's `Error`. */
export const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";

/** A copy with only the safe fields: a database error's others quote the row. */
export function redactError(error: Error, depth = 0): Error {
  const message = redactText(String(error.message));
  const copy = new Error(message);
  // The stack repeats the message, whose lines could pass for frames.
  const frames = (error.stack ?? "").replace(error.message, "");
  copy.stack = `${error.name}: ${message}\n${redactText(frames.replace(/^[^@\n]*(\n|$)/, ""))}`.trimEnd();
  Object.defineProperty(copy, "name", { value: error.name, configurable: true, writable: true });
  if (isError(error.cause) && depth < 4) copy.cause = redactError(error.cause, depth + 1);
  for (const field of ["code", "status", "digest"]) {
    const value: unknown = Reflect.get(error, field);
    if (typeof value === "string" || typeof value === "number") Reflect.set(copy, field, value);
  }
  return copy;
}

/** Whether an object is a post that anyone may read, or undefined when it is no post. */
function isPublicPost(object: Record<string, unknown>): boolean | undefined {
  if ("visibility" in object) return object.visibility === "public" || object.visibility === "unlisted";
  if ("to" in object || "cc" in object) {
    return [object.to, object.cc].flat().some((to) => typeof to === "string" && PUBLIC.test(to));
  }
  const isPost = (field: string) => field.endsWith("attributedTo") || CONTENT_FIELD.test(field);
  return Object.keys(object).some(isPost) ? false : undefined;
}

/** Makes bounded, plain copies of values, without secrets or the text of posts that are not public. */
function createRedactor(): (value: unknown, field: string) => unknown {
  let room = MAX.characters;

  function copy(value: unknown, field: string, depth: number, inPublic?: boolean): unknown {
    room -= field.length + 4;
    if (value === undefined || value === null || typeof value === "boolean") return value;
    if (SECRET_FIELD.test(field)) return REDACTED;
    if (inPublic !== true && CONTENT_FIELD.test(field)) return REDACTED;
    if (inPublic === false && TEXT_FIELD.test(field)) return REDACTED;
    if (typeof value === "number") return value;
    if (typeof value === "function") return "[function]";
    if (depth > 0 && (room < 0 || depth > MAX.depth)) return CUT;
    if (typeof value !== "object" || value instanceof URL) {
      const text = redactText(String(value));
      room -= text.length;
      return text;
    }
    if (isError(value)) return redactError(value);
    if (value instanceof Date) return value.toJSON();
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (value instanceof Map || value instanceof Set) return `[${value.size} entries]`;
    if (Array.isArray(value)) {
      const items = [];
      for (const item of value) {
        if (room < 0) return [...items, CUT];
        items.push(copy(item, "", depth + 1, inPublic));
      }
      return items;
    }
    const object = (value instanceof Headers ? Object.fromEntries(value) : value) as Record<string, unknown>;
    // A JSON Web Key with its private part.
    if ("kty" in object && "d" in object) return REDACTED;
    return copyFields(object, depth + 1, isPublicPost(object) ?? inPublic);
  }

  function copyFields(object: Record<string, unknown>, depth: number, inPublic?: boolean): unknown {
    const fields: [string, unknown][] = [];
    for (const field of Object.keys(object)) {
      if (room < 0 && depth > 1) return Object.fromEntries([...fields, [CUT, true]]);
      fields.push([field.slice(0, 200), copy(object[field], field, depth, inPublic)]);
    }
    return Object.fromEntries(fields);
  }

  return (value, field) => copy(value, field, -1);
}

function show(value: unknown): string {
  if (isError(value)) return `${value.name}: ${value.message}`;
  return typeof value === "object" ? JSON.stringify(value).slice(0, 1_000) : String(value);
}

/** A record that is safe for any sink, with its message rendered as one string. */
export function redactRecord(record: LogRecord, properties: Record<string, unknown>): LogRecord {
  const safe = createRedactor()(properties, "") as Record<string, unknown>;
  const redact = createRedactor();
  // The message holds its own references to the values, so its placeholders are needed to name them.
  const template = typeof record.rawMessage === "string" ? record.rawMessage : "";
  const names = template.replaceAll("{{", "").match(/\{[^}]*\}/g) ?? [];
  const parts = record.message.map((part, index) => {
    if (index % 2 === 0) return redactText(String(part));
    const name = names[(index - 1) / 2]?.slice(1, -1).trim() ?? "";
    return show(Object.hasOwn(safe, name) ? safe[name] : redact(part, name.replace(/.*\./, "")));
  });
  const message = parts.join("");
  const { category, level, timestamp } = record;
  return { category, level, timestamp, message: [message], rawMessage: message, properties: safe };
}
