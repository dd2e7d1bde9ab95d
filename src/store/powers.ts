// Powers of ten, as the app prints them. The rest of its notation is in view/numbers.ts.

export const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const raised = (exponent: number) =>
  String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => RAISED[Number(digit)]);

/** 3.1×10⁻⁵, or 10⁴ where the mantissa is one. */
export function withPower(rounded: number): string {
  const [mantissa, exponent] = rounded.toExponential().split("e").map(Number);
  return `${mantissa < 0 ? "−" : ""}${Math.abs(mantissa) === 1 ? "" : `${Math.abs(mantissa)}×`}10${raised(exponent)}`;
}

/** Text from the core, with the numbers that it writes as 3.1e-5 typeset. What it quotes was typed, and stays. */
export const withNumbersTypeset = (text: string): string =>
  text.replace(/"[^"]*"|“[^”]*”|(?<![\w.-])-?\d+(?:\.\d+)?e[-+]?\d+(?!\w|\.\w)/g, (found) =>
    /^["“]/.test(found) ? found : withPower(Number(found)),
  );
