import { ImageResponse } from "next/og";
import { Contours } from "@/components/ui/contours";
import { site } from "@/lib/config/site";
import { Logo } from "./logo";
import { SHARE_IMAGE_SIZE } from "./metadata";

// The light theme's colours again: an image cannot read `app/theme.css`.
const [PAPER, INK, ACCENT] = ["#faf6ef", "#231f1a", "#ab3c17"];

/** What the font inside `next/og` lacks. To draw it, the text would be sent to a font or emoji service. */
const MISSING = /[^ -~¡-¬®-ēĖ-īĮ-ķĹ-ľŁ-ňŐ-žƠơƯưȘ-țЀ-џҐґẠ-ỹ–—‘’“”•…€]/gu;

function drawable(text: string): string {
  const lacksLetters = text.match(MISSING)?.some((character) => /\p{L}/u.test(character));
  return lacksLetters ? "" : text.replace(MISSING, " ").trim();
}

/** The picture in a link preview. A headline in a script that the font lacks gives way to the byline. */
export function shareImage(headline: string, byline: string): Response {
  const title = (drawable(headline) || drawable(byline)).replace(/(?<=^.{130}).+/, "…");
  const column = { display: "flex", flexDirection: "column", justifyContent: "space-between" } as const;
  return new ImageResponse(
    <div style={{ ...column, ...SHARE_IMAGE_SIZE, padding: 72, background: PAPER, color: INK }}>
      {Contours({
        seed: byline,
        style: { position: "absolute", left: -600, top: 0, width: 2224, height: 630, color: "#ead3c2" },
      })}
      <div style={{ display: "flex", alignItems: "center", gap: 16, fontSize: 36 }}>
        <Logo width={44} height={44} fill={ACCENT} />
        {drawable(site.name)}
      </div>
      <div style={{ fontSize: title.length > 60 ? 58 : 84, lineHeight: 1.12, wordBreak: "break-word" }}>
        {title}
      </div>
      <div style={{ fontSize: 34, color: ACCENT }}>{drawable(byline)}</div>
    </div>,
    { ...SHARE_IMAGE_SIZE, headers: { "cache-control": "public, max-age=300" } },
  );
}
