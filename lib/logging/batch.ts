export type Batcher<T> = {
  add(item: T): void;
  flush(): Promise<void>;
  /** Empties the buffer, for a last synchronous write. */
  take(): T[];
};

type Options<T> = {
  waitMs: number;
  /** Items past this many are dropped while `send` is slow. */
  capacity: number;
  send(items: T[]): Promise<unknown>;
  onLoss?(count: number, error?: unknown): void;
};

/** A bounded buffer with one send in flight, so that a slow or dead destination holds nobody up. */
export function createBatcher<T>({ waitMs, capacity, send, onLoss }: Options<T>): Batcher<T> {
  const buffer: T[] = [];
  let dropped = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let sending = Promise.resolve();
  let waiting = false;

  async function sendBuffer(): Promise<void> {
    const [items, lost] = [buffer.splice(0), dropped];
    waiting = false;
    dropped = 0;
    try {
      if (items.length > 0) await send(items);
      if (lost > 0) onLoss?.(lost);
    } catch (error) {
      onLoss?.(lost + items.length, error);
    }
  }

  function flush(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    if (!waiting) sending = sending.then(sendBuffer);
    waiting = true;
    return sending;
  }

  return {
    add(item) {
      if (buffer.length < capacity) buffer.push(item);
      else dropped++;
      timer ??= setTimeout(flush, waitMs);
    },
    flush,
    take: () => buffer.splice(0),
  };
}
