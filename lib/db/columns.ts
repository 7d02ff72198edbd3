import { integer, timestamp, uuid } from "drizzle-orm/pg-core";
import { v7, validate } from "uuid";

/** Ids are UUIDv7: they sort by time, so an id is also a paging cursor. */
export const newId = (at?: Date): string => (at ? v7({ msecs: Math.max(0, at.getTime()) }) : v7());

export const timeOf = (id: string): Date => new Date(Number.parseInt(id.slice(0, 13).replace("-", ""), 16));

/** Postgres throws on a malformed UUID, so check one that a caller sent. */
export const isId = (value: unknown): value is string => validate(value);

export const id = () => uuid().primaryKey().$defaultFn(newId);
export const time = () => timestamp({ withTimezone: true });
export const now = () => time().notNull().defaultNow();
export const counter = () => integer().notNull().default(0);
