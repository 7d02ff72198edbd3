// Faces are made of Markdown's own signs: "^_^ and ^_^" would be in italics, and a shrug would lose its arm.

const LETTER = String.raw`[\p{Lu}\p{Ll}\p{Lo}\p{N}]`;

/** Up to the closing bracket: a sign that faces have, and no word, tag, link or pair of backticks. */
const BRACKETED = [
  String.raw`\((?=[^()\\\[\]\n]{1,24}\))`,
  String.raw`(?=[^)]*(?:[\^´｀・･°ﾟ゜≧≦◕‿˘¬▽∇∀><;ωДд]|_ _|\._\.))`,
  String.raw`(?![^)]*(?:${LETTER}{2}|[#＃﹟@]${LETTER}|\x60[^)]*\x60))`,
  String.raw`[^)]+\)`,
].join("");

export const EMOTICON = [
  String.raw`¯\\_\([^()\n]{1,16}\)_/¯`,
  String.raw`_\(:3[^()\n]{1,8}\)_`,
  String.raw`\\?${BRACKETED}`,
  String.raw`\*\^_{1,8}\^\*`,
  String.raw`\^_{1,8}[\^\-~]|[><]_{1,8}[><]`,
  String.raw`(?<![a-zA-Z\d*])(?<eye>[*;.@=~+$\-°・･¬])_{1,8}\k<eye>(?![a-zA-Z\d*])`,
  String.raw`(?<!\S):-?\\(?!\S)`,
].join("|");

/** At the start of a line, these are not quotations. */
export const STARTS_LIKE_A_QUOTE = /^>(?:[_.]+[<>]|:-?[()])/;
