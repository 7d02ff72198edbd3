// The parts' settings, which `env()` reads along with the core's. One line each: see docs/init.md.
export * from "@/lib/bots/env";
export * from "@/lib/debug/env";
