// Where version 0.1.0 had it.
export { installQueue } from "@/lib/db/queue-tables";
