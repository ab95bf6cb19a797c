import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import ts from 'typescript';

const ENTRY = `
  export * from 'krefgen';
  export * as kernel from 'krefgen/runtime';
  export { current, newThread } from './dist/runtime/kernel/thread.js';`;

/** Puts `$step()` before every call, and at the start of every function. */
function addSteps(context) {
  const { factory: f } = ts;
  const step = () => f.createCallExpression(f.createIdentifier('$step'), undefined, []);
  const after = (value) => f.createParenthesizedExpression(f.createComma(step(), value));
  const visit = (original) => {
    const node = ts.visitEachChild(original, visit, context);
    if (ts.isBlock(node) && ts.isFunctionLike(original.parent)) {
      return f.updateBlock(node, [f.createExpressionStatement(step()), ...node.statements]);
    }
    const isCall =
      ts.isNewExpression(node) || (ts.isCallExpression(node) && !ts.isOptionalChain(node));
    return isCall && node.expression.kind !== ts.SyntaxKind.SuperKeyword ? after(node) : node;
  };
  return (file) => visit(file);
}

export const FAULT = new RangeError('an injected stack overflow');

/** A copy of the built runtime in which any call can be made to throw. */
export function faultyRuntime() {
  const [{ text }] = buildSync({
    stdin: { contents: ENTRY, resolveDir: fileURLToPath(new URL('../../..', import.meta.url)) },
    tsconfigRaw: {},
    bundle: true,
    globalName: 'runtime',
    write: false,
  }).outputFiles;
  const { outputText } = ts.transpileModule(text, {
    fileName: 'runtime.js',
    compilerOptions: { target: ts.ScriptTarget.ESNext },
    transformers: { before: [addSteps] },
  });
  let [left, lasting] = [Infinity, false];
  const step = () => {
    if (--left === -1 || (left < 0 && lasting)) throw FAULT;
  };
  return {
    runtime: new Function('$step', `${outputText}; return runtime`)(step),
    /**
     * Runs `action`, in which call number `at` throws. With `andLater`, so does every call after it,
     * as in the handlers of a stack that is still full. False if there were not so many calls.
     */
    inject(action, at, andLater) {
      [left, lasting] = [at, andLater];
      try {
        action();
      } catch (error) {
        if (left >= 0 || ![error, ...(error.errors ?? [])].includes(FAULT)) throw error;
      } finally {
        [at, left] = [left, Infinity];
      }
      return at < 0;
    },
  };
}
