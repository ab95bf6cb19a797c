import { InputError } from '../../diagnostics.js';
import { paramsFor } from '../../extract/grammar/vocabulary.js';
import { formatCType } from '../../spec/c-type.js';
import type { Statement, Unread } from '../../spec/contract.js';
import type { SpecSymbol } from '../../spec/spec.js';

/** A contract that fits the signature, for the author to correct. */
function sampleFor(symbol: SpecSymbol): Statement[] {
  const [callback] = paramsFor(symbol, 'callback');
  const [lock] = paramsFor(symbol, 'lock');
  const by = paramsFor(symbol, 'number')[0] ?? 1;
  const isVoid = !symbol.returns || formatCType(symbol.returns) === 'void';
  const result = (when: 'zero' | 'changed'): Statement[] =>
    isVoid ? [] : [{ kind: 'result', when, then: 1, otherwise: 0 }];
  if (/(?:^|_)init(?:_|$)/i.test(symbol.name)) return [{ kind: 'set', value: by }];
  if (!callback && !lock)
    return [{ kind: 'increment', by, ...(isVoid ? {} : { unless: 0 }) }, ...result('changed')];
  return [
    { kind: 'decrement', by },
    ...(callback ? [{ kind: 'call-on-zero', callback } as const] : []),
    ...(lock
      ? [{ kind: 'lock-on-zero', lock, unlockedBy: callback ? 'callback' : 'caller' } as const]
      : []),
    ...result('zero'),
  ];
}

/** The error for a function that has neither a readable contract nor a body. */
export function noContract(symbol: SpecSymbol, { sentence, reason }: Unread): InputError {
  const clauses = sampleFor(symbol).map(
    (clause) => `      ${JSON.stringify(clause).replace(/[:,]/g, '$& ')}`,
  );
  const message = [
    `${symbol.name} has no body, and no contract can be read: ${reason}`,
    `  "${sentence.text.slice(0, 300)}"`,
    'Reword it (see docs/phrase-grammar.md), give the C file with the body too, or state the contract in',
    'an overrides file and pass that with --overrides. Adapt this one:',
    `  { "version": 1, "functions": { ${JSON.stringify(symbol.name)}: { "contract": [`,
    clauses.join(',\n'),
    '  ] } } }',
  ];
  return new InputError('no-contract', message.join('\n'), sentence.position);
}
