import { createInterface } from "node:readline";

/** Reads a line from standard input. On a terminal it asks first, and does not show what is typed. */
export async function readPassword(): Promise<string> {
  const terminal = process.stdin.isTTY;
  const reader = createInterface({ input: process.stdin, terminal });
  if (terminal) process.stderr.write("Password: ");
  let password = "";
  for await (password of reader) break;
  reader.close();
  if (terminal) process.stderr.write("\n");
  return password;
}
