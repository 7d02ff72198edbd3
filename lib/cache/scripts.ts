import { hash } from "node:crypto";

/**
 * Takes the nonce out of a page, and gives the hashes of the inline scripts that bore it. A script that got
 * into the page some other way has no nonce, so it gets no hash.
 */
export function hashScripts(page: string, nonce: string): { html: string; hashes: string[] } {
  const open = `<script nonce="${nonce}">`;
  const hashes = new Set<string>();
  const html = page
    .replace(new RegExp(`(?:${open}.*?</script>)+`, "gs"), (run) => {
      // A long page has a hundred in a row, whose hashes would not fit in a header.
      const code = run.slice(open.length, -"</script>".length).replaceAll(`</script>${open}`, "\n;");
      return `${open}${code}</script>`;
    })
    .replace(new RegExp(`(<script[^<>]* nonce="${nonce}"[^<>]*>)(.*?)</script>`, "gs"), (_, tag, code) => {
      const bare = code.replaceAll(nonce, "");
      if (bare) hashes.add(hash("sha256", bare, "base64"));
      return `${tag}${bare}</script>`;
    })
    .replaceAll(` nonce="${nonce}"`, "");
  return { html, hashes: [...hashes] };
}
