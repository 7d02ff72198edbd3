type Theme = "light" | "dark";

/** Colours of `app/theme.css` again, for what cannot read it. A test keeps them the same. */
export const COLOURS = {
  light: { paper: "#faf6ef", wash: "#f1ebdf", accent: "#ab3c17" },
  dark: { paper: "#171614", wash: "#2a2723", accent: "#f2956a" },
};

export const HEX_COLOUR = /^#[0-9a-f]{6}$/;

/** WCAG's 4.5 for text, and a little for rounding. */
const MIN_CONTRAST = 4.55;

const channels = (colour: string): number[] => [...Buffer.from(colour.slice(1), "hex")];

function mix(from: string, to: string, share: number): string {
  const target = channels(to);
  const mixed = channels(from).map((value, i) => Math.round(value + ((target[i] ?? 0) - value) * share));
  return `#${Buffer.from(mixed).toString("hex")}`;
}

function luminance(colour: string): number {
  const [red = 0, green = 0, blue = 0] = channels(colour)
    .map((value) => value / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrast(a: string, b: string): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** The chosen colour, made just dark or light enough to read in a theme, and a tint to put behind text. */
export function accentIn(theme: Theme, chosen: string): { accent: string; tint: string } {
  const { paper, wash } = COLOURS[theme];
  for (let share = 0; ; share += 0.02) {
    const accent = mix(chosen, theme === "light" ? "#000000" : "#ffffff", share);
    const tint = mix(paper, accent, theme === "light" ? 0.1 : 0.13);
    if (Math.min(contrast(accent, wash), contrast(accent, tint)) >= MIN_CONTRAST) return { accent, tint };
  }
}

/** The accent for pictures, which have only the light theme. It takes `accent` from `getSite()`. */
export const lightAccent = (chosen: string | null): string =>
  chosen ? accentIn("light", chosen).accent : COLOURS.light.accent;

export function accentStyles(chosen: string): string {
  const rule = (theme: Theme): string => {
    const { accent, tint } = accentIn(theme, chosen);
    return `:root { --color-accent: ${accent}; --color-accent-wash: ${tint}; }`;
  };
  return `${rule("light")}\n@media (prefers-color-scheme: dark) { ${rule("dark")} }\n`;
}
