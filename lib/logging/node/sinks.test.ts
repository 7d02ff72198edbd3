import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Writable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { getLogger } from "..";
import { createBatcher } from "../batch";
import { addSink } from "../config";
import { startLogging } from ".";
import { consoleSink, fileSink } from "./streams";

const format = ({ message }) => `${message}\n`;

test("a stuck destination costs a bounded buffer, and the loss is reported when it recovers", async () => {
  const stuck = Promise.withResolvers();
  const send = vi.fn(() => stuck.promise);
  const onLoss = vi.fn();
  const batcher = createBatcher({ waitMs: 1, capacity: 10, send, onLoss });
  batcher.add("first");
  await vi.waitUntil(() => send.mock.calls.length === 1, { timeout: 30_000 });
  for (let i = 0; i < 1_000; i++) batcher.add(i);
  stuck.resolve();
  await batcher.flush();
  expect(send.mock.calls.map(([items]) => items.length)).toEqual([1, 10]);
  expect(onLoss).toHaveBeenCalledExactlyOnceWith(990);
});

test("a console that nobody reads gets one write", async () => {
  const stream = new Writable({ write() {} });
  const sink = consoleSink(stream, format);
  for (let i = 0; i < 100; i++) {
    sink.write({ message: "line" });
    sink.flush();
    await setImmediate();
  }
  expect(stream.writableLength).toBe("line\n".length);
});

test("the file rotates, keeps a set number, and reports a path that it cannot write", async () => {
  const folder = mkdtempSync(join(tmpdir(), "logs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const sink = fileSink(join(folder, "new", "app.log"), format, 5, 2);
  for (const message of ["first", "second", "third", "fourth"]) {
    sink.write({ message });
    await sink.flush();
  }
  const files = readdirSync(join(folder, "new")).sort();
  expect(files.map((name) => [name, readFileSync(join(folder, "new", name), "utf8")])).toEqual([
    ["app.log", "fourth\n"],
    ["app.log.1", "third\n"],
    ["app.log.2", "second\n"],
  ]);

  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  const dead = fileSink(folder, format);
  dead.write({ message: "lost" });
  await dead.flush();
  expect(printed).toHaveBeenCalledWith(
    expect.stringContaining("The file log sink has lost 1 records: EISDIR"),
  );
});

test("on Vercel a record keeps the function awake until the sinks have flushed", async () => {
  const pending = [];
  vi.stubGlobal(Symbol.for("@vercel/request-context"), {
    get: () => ({ waitUntil: (p) => pending.push(p) }),
  });
  overrideEnv({ VERCEL: "1", LOG_CONSOLE: "false", LOG_LEVEL: "info" });
  await startLogging("node");
  const sent = [];
  const slow = createBatcher({ waitMs: 1e6, capacity: 10, send: async (items) => sent.push(...items) });
  addSink("slow", { write: (record) => slow.add(record.message[0]), flush: slow.flush });
  getLogger("test").info("Last words");
  expect(sent).toEqual([]);
  await Promise.all(pending);
  expect(sent).toEqual(["Last words"]);
});
