/** A longer line moves faster, so that a flood of other work cannot stop it. */
const PATIENCE = 16;

const waiting: (() => void)[] = [];

function letSomeGo(): void {
  for (const go of waiting.splice(0, Math.ceil(waiting.length / PATIENCE))) go();
  if (waiting.length > 0) setImmediate(letSomeGo);
}

/**
 * Readers go one to a turn of the event loop. An inbox request needs several turns, and would otherwise wait
 * for a whole crowd in each of them.
 */
export const waitInLine = (): Promise<void> =>
  new Promise((go) => {
    if (waiting.push(go) === 1) setImmediate(letSomeGo);
  });
