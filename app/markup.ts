/** HTML that is safe to put in a page as it is. Only `html` makes any. */
class Markup {
  constructor(readonly text: string) {}
}
export type { Markup };

type Piece = Markup | string | false | undefined | readonly Piece[];

function written(piece: Piece): string {
  if (piece instanceof Markup) return piece.text;
  if (typeof piece === "string")
    return piece.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return piece ? piece.map(written).join("") : "";
}

/** A template in which all text is escaped, so that nothing a user wrote can become an element. */
export function html(parts: TemplateStringsArray, ...pieces: readonly Piece[]): Markup {
  return new Markup(parts.map((part, index) => part + written(pieces[index])).join(""));
}
