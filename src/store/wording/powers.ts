// Powers of ten, as the app prints them. The rest of its notation is in view/numbers.ts.

export const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const raised = (exponent: number) =>
  String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => RAISED[Number(digit)]);

/** 3.1e-5 as 3.1×10⁻⁵, and 1e4 as 10⁴. The mantissa keeps its digits, since zeros may say how exact it is. */
export function withPower(exponential: string): string {
  const [mantissa, exponent] = exponential.split("e");
  return `${`${mantissa}×`.replace(/^(-?)1×/, "$1").replace("-", "−")}10${raised(Number(exponent))}`;
}

/** Text from the core, with the numbers that it writes as 3.1e-5 typeset. What it quotes was typed, and stays. */
export const withNumbersTypeset = (text: string): string =>
  text.replace(/"[^"]*"|“[^”]*”|(?<![\w.-])-?\d+(?:\.\d+)?e[-+]?\d+(?!\w|\.\w)/g, (found) =>
    /^["“]/.test(found) ? found : withPower(found),
  );
