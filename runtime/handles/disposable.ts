// `using`, as tsc compiles it, needs this symbol. Where the host has none, esbuild and Babel fall
// back on the same registered one.
(Symbol as { dispose: symbol }).dispose ??= Symbol.for('Symbol.dispose');

export {};
