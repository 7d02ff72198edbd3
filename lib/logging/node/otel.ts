import { getOpenTelemetrySink } from "@logtape/otel";
import { ROOT_CONTEXT, trace } from "@opentelemetry/api";
import { OTLPLogExporter } from "@opentelemetry/exporter-logs-otlp-http";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { BatchLogRecordProcessor, LoggerProvider } from "@opentelemetry/sdk-logs";
import { site } from "@/lib/config/site";
import type { Sink } from "../config";

/** Sends records to an OpenTelemetry collector, each under its trace id. */
export function otelSink(endpoint: string): Sink {
  const exporter = new OTLPLogExporter({ url: `${endpoint.replace(/\/$/, "")}/v1/logs` });
  // The sink's own provider makes a request for each record; this one batches, and holds 2,048 at most.
  const provider = new LoggerProvider({
    resource: resourceFromAttributes({ "service.name": site.software }),
    processors: [new BatchLogRecordProcessor(exporter, { scheduledDelayMillis: 1_000 })],
  });
  const logger = provider.getLogger(site.software);
  const emit: typeof logger.emit = (record) => {
    const traceId = String(record.attributes?.traceId);
    const span = { traceId, spanId: traceId.slice(16), traceFlags: 0 };
    logger.emit({ ...record, context: trace.setSpanContext(ROOT_CONTEXT, span) });
  };
  return {
    write: getOpenTelemetrySink({ loggerProvider: { getLogger: () => ({ emit }) } }),
    flush: () => provider.forceFlush(),
  };
}
