// `npm run init`: makes a clone one's own. It changes the project's files, and never opens its data.
import { isRefusal } from "@/lib/config/refusal";
import { readChoices } from "./init/choices";
import { removeParts } from "./init/parts";
import { refuseUncommitted, restoreGitignore, tidy } from "./init/project";
import { pointDeployButton, recolour, rename } from "./init/rename";

try {
  const choices = await readChoices(refuseUncommitted);
  if (choices) {
    const notes = [
      restoreGitignore(),
      removeParts(choices.without),
      rename(choices),
      choices.accent && recolour(choices.accent),
      pointDeployButton(),
      tidy(),
    ];
    console.log([...notes.filter(Boolean), "Next: commit the result, then `npm run dev`."].join("\n"));
  }
} catch (error) {
  console.error(isRefusal(error) ? `Error: ${error.message}` : error);
  process.exitCode = 1;
}
