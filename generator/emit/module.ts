import type { Api, ApiFunction } from '../api/api.js';
import { isGuarded } from '../api/guards.js';
import { clauseOf } from '../spec/contract.js';
import { describeClause, describeProhibition } from '../spec/describe.js';
import type { Paragraph } from '../spec/prose.js';
import { pointedStruct } from '../translate/types.js';
import { jsDoc } from './comments.js';
import { classPiece, functionPiece, RUNTIME, sourceFile } from './source-file.js';

const prose = (paragraph: Paragraph): string => paragraph.map(({ text }) => text).join(' ');
const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

function documentation({ symbol, code, prohibitions, signature, promise }: ApiFunction): string {
  if (!symbol) return jsDoc(['The header gives a body for this function, and no documentation.']);
  const sections = symbol.sections.filter(({ title }) => title !== 'Return');
  const paragraphs = sections.flatMap(({ title, text }) =>
    text.map(
      (paragraph, index) =>
        (title === 'Description' || index > 0 ? '' : `${title}: `) + prose(paragraph),
    ),
  );
  const params = code.params.map(({ name }, index): [string, string] => {
    const text = symbol.params?.[index]?.text.map(prose).join(' ');
    return ['param', text ? `${name} - ${text}` : name];
  });
  const result = promise && clauseOf(promise.contract, 'result');
  const returns =
    symbol.sections
      .find(({ title }) => title === 'Return')
      ?.text.map(prose)
      .join(' ')
      .replace(/^returns? /i, '') ??
    (result && sentence(describeClause(result).replace('returns ', '')));
  const refused = prohibitions.filter((prohibition) => isGuarded(prohibition, signature));
  const refusal = refused.map(
    ({ param, value }) => `\`${param}\` is ${value === 'NULL' ? 'null' : `\`${value}\``}`,
  );
  const mustCheck = prohibitions.filter(
    ({ kind, sentence: { position } }) =>
      kind === 'unchecked-result' &&
      (position.file !== symbol.position.file || position.line <= symbol.position.line),
  );
  return jsDoc(
    [
      prose(symbol.summary),
      ...paragraphs,
      ...mustCheck.map((p) => sentence(describeProhibition(p))),
    ],
    [
      ...params,
      ...(returns ? [['returns', returns] as [string, string]] : []),
      ...(refused.length > 0
        ? [['throws', `TypeError if ${refusal.join(' or ')}.`] as [string, string]]
        : []),
    ],
  );
}

/** The module names no file or line, so that it changes only when the API does. */
export function emitModule(api: Api): string {
  const counters = api.functions.flatMap(
    ({ signature }) =>
      pointedStruct(signature.params.find(pointedStruct) ?? signature.returns) ?? [],
  );
  const borrowed = new Set(
    counters
      .filter((struct) => struct.runtime && /^(?:Refcount|Atomic|ListHead)$/.test(struct.view))
      .map(({ view }) => view),
  );
  const classes = api.classes.map((view) => {
    const { name, isBareCounter } = view.struct;
    const what = isBareCounter ? `A \`${name}\`: a count in one 32-bit word.` : `A \`${name}\`.`;
    return classPiece(
      view,
      jsDoc([`${what} Place one with \`${view.struct.view}.at(buffer, byteOffset)\`.`]),
      true,
    );
  });
  return sourceFile(
    '',
    [RUNTIME],
    [
      borrowed.size > 0 ? `export { ${[...borrowed].join(', ')} };` : '',
      api.constants.join('\n'),
      ...classes,
      ...api.functions.map((fn) =>
        functionPiece(fn.code, fn.isExported ? documentation(fn) : '', fn.isExported),
      ),
    ],
  );
}
