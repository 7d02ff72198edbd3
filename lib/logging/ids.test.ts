import * as fc from "fast-check";
import { expect, test } from "vitest";
import { newTrace, REQUEST_ID, readTrace, TRACE_ID, traceparent } from "./ids";

const ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const read = (headers) => readTrace((name) => headers[name]);

test("continues a traceparent, a sentry-trace and a request id", () => {
  expect(read({ traceparent: `00-${ID}-00f067aa0ba902b7-01`, "x-request-id": "req-1" })).toEqual({
    traceId: ID,
    spanId: "00f067aa0ba902b7",
    requestId: "req-1",
  });
  expect(read({ "sentry-trace": `${ID}-00f067aa0ba902b7-1` }).traceId).toBe(ID);
});

test.each([
  `00-${"0".repeat(32)}-00f067aa0ba902b7-01`,
  `00-${ID}-${"0".repeat(16)}-01`,
  `ff-${ID}-00f067aa0ba902b7-01`,
  `00-${ID}-00f067aa0ba902b7`,
  `00-${ID}-00f067aa0ba902b7-01x`,
])("replaces the malformed traceparent %s", (header) => {
  const { traceId } = read({ traceparent: header });
  expect(traceId).toMatch(TRACE_ID);
  expect(header).not.toContain(traceId);
});

test("gives well-formed ids whatever the headers hold", async () => {
  const anyText = fc.string({ unit: "binary", maxLength: 300, size: "max" });
  const property = fc.property(anyText, anyText, (parent, request) => {
    const trace = read({ traceparent: parent, "x-request-id": request });
    return TRACE_ID.test(trace.traceId) && REQUEST_ID.test(trace.requestId);
  });
  await fc.assert(property, { seed: 1 });
});

test("new ids are distinct and survive a hop", () => {
  const traces = Array.from({ length: 5_000 }, newTrace);
  expect(new Set(traces.map((trace) => read({ traceparent: traceparent(trace) }).traceId))).toEqual(
    new Set(traces.map((trace) => trace.traceId)),
  );
  expect(new Set(traces.map((trace) => trace.requestId)).size).toBe(5_000);
});
