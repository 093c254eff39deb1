/** A function whose code is loaded at its first call, which keeps a small run quick to start. */
export function lazy<Operands extends unknown[], Result>(
  load: () => Promise<(...operands: Operands) => Result>,
): (...operands: Operands) => Promise<Awaited<Result>> {
  return async (...operands): Promise<Awaited<Result>> => await (await load())(...operands)
}
