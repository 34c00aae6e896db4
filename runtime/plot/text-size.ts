// How wide text is, with no canvas to measure it on.

/** Helvetica's widths from the space to the tilde, in hundredths of the font's size. Arial has the same. */
const WIDTHS = [
  28, 28, 36, 56, 56, 89, 67, 22, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58,
  58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67,
  61, 28, 28, 28, 47, 56, 22, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50,
  72, 50, 50, 50, 33, 26, 33, 58,
];
const FIRST = 32;
/** From here on, most characters are square, as Chinese ones and emoji are. */
const FIRST_SQUARE = 0x2e80;

function widthOfCharacter(character: string): number {
  if (/\p{M}/u.test(character)) return 0;
  const point = character.codePointAt(0)!;
  return WIDTHS[point - FIRST] ?? (point < FIRST_SQUARE ? 66 : 110);
}

/** In pixels, for one line. */
export function textWidth(text: string, fontSize: number): number {
  let hundredths = 0;
  // An accent adds no width to its letter.
  for (const character of text.trim().normalize("NFD")) hundredths += widthOfCharacter(character);
  return (hundredths * fontSize) / 100;
}
