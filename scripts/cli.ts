// `npm run -s cli -- COMMAND`: works whether or not the site runs.

import { resolve } from "node:path";
// The names that a part keeps for accounts of its own are taken here too.
import "@/lib/parts";
import { Refusal } from "@/lib/config/refusal";
import * as listed from "@/parts/scripts";
import { withConnection, withDatabase } from "./support/database";
import { readPassword } from "./support/password";
import { run } from "./support/run";

type Command = listed.Command & { open?: typeof withDatabase };

/** npm runs scripts in the project's folder, and tells them where the user was. */
const typedPath = (path: string): string => resolve(process.env.INIT_CWD ?? "", path);

// Each command imports what it needs, so that none waits for the others' code to load.
const commands: Record<string, Command> = {
  "account create NAME": {
    about: "create an account; the first is the owner",
    async run(username) {
      const { createAccount } = await import("@/lib/accounts/create");
      const actor = await createAccount({ username, password: await readPassword() });
      return `Created @${actor.username}.`;
    },
  },
  "token create NAME": {
    about: "print a new API token for an account",
    async run(username) {
      const { findLocal } = await import("@/lib/accounts/find");
      const { createToken } = await import("@/lib/accounts/tokens");
      const actor = await findLocal(username);
      if (!actor || actor.deletedAt) throw new Refusal(`There is no account named ${username}.`);
      return createToken(actor);
    },
  },
  "password reset NAME": {
    about: "set a new password, end every session, and remove passkeys and one-time codes",
    async run(username) {
      const { resetPassword } = await import("@/lib/accounts/create");
      await resetPassword(username, await readPassword());
      return `Changed the password of @${username}.`;
    },
  },
  "media clean": {
    about: "remove places and other metadata from stored video and audio",
    async run() {
      const { cleaned, failures } = await (await import("@/lib/media/clean")).cleanStoredMedia();
      const done = `Video and audio files that are now clean: ${cleaned}.`;
      if (failures.length > 0) throw new Refusal(`${done} These are unchanged:\n${failures.join("\n")}`);
      return done;
    },
  },
  "backup FILE": {
    about: "write the database, keys and media to a .tar.gz file",
    open: withConnection,
    run: async (file) => (await import("./backup/write")).backUp(typedPath(file)),
  },
  "restore FILE": {
    about: "load a backup into a site that has no accounts",
    open: withConnection,
    run: async (file) => (await import("./backup/read")).restore(typedPath(file)),
  },
};
for (const part of Object.values<listed.ScriptsPart>(listed)) Object.assign(commands, part.commands);

const usage = (): string =>
  Object.entries(commands)
    .map(([form, { about }]) => `  ${form.padEnd(22)}${about}`)
    .join("\n");

await run(async () => {
  const words = process.argv.slice(2);
  const fits = (form: string[]) =>
    form.length === words.length && form.every((word, i) => word === words[i] || /^[A-Z]+$/.test(word));
  const command = Object.entries(commands).find(([form]) => fits(form.split(" ")))?.[1];
  if (command)
    return console.log(await (command.open ?? withDatabase)(() => command.run(words.at(-1) ?? "")));
  const help = `Usage: npm run -s cli -- COMMAND\n\n${usage()}`;
  if (["help", "--help", "-h", ""].includes(words.join(" "))) return console.log(help);
  throw new Refusal(`"${words.join(" ")}" is not a command.\n\n${help}`);
});
