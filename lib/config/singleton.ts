/** One value per process: Next.js gives instrumentation, pages and routes each their own copy of a module. */
export function singleton<T>(name: string, create: () => T): T {
  const store = globalThis as Record<symbol, unknown>;
  const key = Symbol.for(`waypost.${name}`);
  store[key] ??= create();
  return store[key] as T;
}
