import { quotient, unlessZero } from "./arithmetic";
import { type Operand, digitsOf } from "./operand";

type Operator = "+" | "-" | "*" | "/";
type Apply = (operator: Operator, left: Operand, right: Operand) => Promise<Operand>;

const ONE: Operand = { sql: "1", type: "INTEGER", zones: [], constant: "1" };

function partsOf(operand: Operand): { top: Operand; bottom: Operand } {
  const { fraction } = operand;
  return fraction?.sql === operand.sql ? fraction : { top: operand, bottom: ONE };
}

/**
 * Computes on quotients as on fractions, and divides once at the end. So `a / 3 * 3` is `a`, and a
 * product of quotients does not pile up digits. Gives nothing where neither side is a quotient.
 */
export async function asFractions(
  operator: Operator,
  left: Operand,
  right: Operand,
  apply: Apply,
): Promise<Operand | undefined> {
  const [a, b] = [partsOf(left), partsOf(right)];
  const narrow = [a.top, a.bottom, b.top, b.bottom].every(({ type }) => digitsOf(type));
  if (!narrow || (a.bottom === ONE && b.bottom === ONE)) return undefined;
  const times = async (x: Operand, y: Operand) =>
    x === ONE ? y : y === ONE ? x : apply("*", x, y);

  if (operator === "/") {
    const top = await times(a.top, b.bottom);
    // Turning the divisor over must not hide that it had itself divided by zero.
    const checked = {
      ...top,
      sql: unlessZero(top.sql, top.type, b.bottom, b.top),
      constant: undefined,
    };
    return quotient(checked, await times(a.bottom, b.top), false);
  }
  const top =
    operator === "*"
      ? await times(a.top, b.top)
      : await apply(operator, await times(a.top, b.bottom), await times(b.top, a.bottom));
  return quotient(top, await times(a.bottom, b.bottom), false);
}
