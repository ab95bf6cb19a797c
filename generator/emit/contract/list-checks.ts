// The tests of what prose promises of a function on a singly linked list.
import type { ApiFunction } from '../../ir/module/api.js';
import type { ListPromise } from '../../spec/list-promise.js';
import type { Sentence } from '../../spec/prose.js';
import { indent, propertyName } from '../../ir/names.js';
import { sizeOf } from '../../ir/layout.js';
import { layoutOrDoubt } from '../../ir/module/structs.js';
import { pointedStruct, type StructType } from '../../ir/type.js';
import type { Check } from './check.js';
import { testedName } from './subject.js';

/** The struct's one pointer member, and what it points to. */
function linkOf(struct: StructType): [string, StructType] | undefined {
  const links = [...layoutOrDoubt(struct).members].flatMap(
    ([name, { type }]): [string, StructType][] => {
      const target = pointedStruct(type);
      return target ? [[propertyName(name), target]] : [];
    },
  );
  return links.length === 1 ? links[0] : undefined;
}

/** For each promise, the parameters that it needs: `h` is a list's head and `n` a node. */
const SHAPES: Partial<Record<ListPromise['kind'], RegExp>> = {
  initializes: /^h$/,
  'tests-empty': /^h$/,
  adds: /^(?:nh|hn)$/,
  'adds-batch': /^(?:nnh|hnn)$/,
  'takes-first': /^h$/,
  'takes-all': /^h$/,
  reverses: /^n$/,
};

function fixture(node: StructType, head: StructType | undefined): string[] {
  const [next] = linkOf(node)!;
  const first = head && linkOf(head)![0];
  const [start, size] = [head ? sizeOf(head) : 0, sizeOf(node)];
  return [
    '/** Six nodes, known by their numbers, of which `listed` are linked in that order. */',
    `function withList(listed: number[], buffer = new SharedArrayBuffer(${start + 6 * size})) {`,
    ...indent([
      `const node = (n: number) => ${node.view}.at(buffer, ${start} + n * ${size});`,
      'const link = (numbers: number[]) =>',
      `  numbers.reduceRight<${node.view} | null>((${next}, n) => Object.assign(node(n), { ${next} }), null);`,
      `const walk = (from: ${node.view} | null, left = 7): number[] =>`,
      `  from && left > 0 ? [(from.byteOffset - ${start}) / ${size}, ...walk(from.${next}, left - 1)] : [];`,
      ...(head
        ? [
            `const head = Object.assign(${head.view}.at(buffer), { ${first}: link(listed) });`,
            `return { head, node, link, walk, numbers: () => walk(head.${first}) };`,
          ]
        : ['return { first: link(listed), walk };']),
    ]),
    '}',
  ];
}

/** `call` is given the node arguments, and passes `list.head` where the function takes it. */
function checksOf(
  kind: ListPromise['kind'],
  main: ListPromise['kind'],
  call: (...nodes: string[]) => string,
  bytes: number,
): Check[] {
  const from = (listed: string, ...lines: string[]): string[] => [
    `const list = withList([${listed}]);`,
    ...lines,
  ];
  const add = (a: number, b: number): string =>
    main === 'adds' ? call(`list.node(${a})`) : call(`list.link([${a}, ${b}])!`, `list.node(${b})`);
  const isAdding = main === 'adds' || main === 'adds-batch';
  const either = (empty: string, full: string): string[] => [
    'let list = withList([]);',
    empty,
    'list = withList([0, 1]);',
    full,
  ];
  switch (kind) {
    case 'initializes':
      return [
        [
          'leaves the list empty',
          from('0, 1', `${call()};`, 'expect(list.numbers()).toEqual([]);'),
        ],
      ];
    case 'tests-empty':
      return [
        [
          'tells an empty list from another',
          either(`expect(${call()}).toBeTruthy();`, `expect(${call()}).toBeFalsy();`),
        ],
      ];
    case 'adds':
    case 'adds-batch':
      return [
        [
          'adds to what is listed',
          from(
            '0, 1',
            `${add(2, 3)};`,
            `expect(list.numbers().sort()).toEqual([0, 1, 2${kind === 'adds' ? '' : ', 3'}]);`,
          ),
        ],
      ];
    case 'takes-first':
      return [
        [
          'returns the first node, and leaves the rest',
          from(
            '0, 1, 2',
            `expect(list.walk(${call()})[0]).toBe(0);`,
            'expect(list.numbers()).toEqual([1, 2]);',
          ),
        ],
      ];
    case 'takes-all':
      return [
        [
          'returns every node, and leaves none',
          from(
            '0, 1, 2',
            `expect(list.walk(${call()})).toEqual([0, 1, 2]);`,
            'expect(list.numbers()).toEqual([]);',
          ),
        ],
      ];
    case 'reverses':
      return [
        [
          'returns the nodes in reverse',
          from('0, 1, 2', `expect(list.walk(${call('list.first!')})).toEqual([2, 1, 0]);`),
        ],
      ];
    case 'returns-was-empty':
      return isAdding
        ? [
            [
              'says whether the list was empty',
              either(`expect(${add(2, 3)}).toBeTruthy();`, `expect(${add(2, 3)}).toBeFalsy();`),
            ],
          ]
        : [];
    case 'is-lock-free': {
      if (!isAdding) return [];
      const scene = [
        `const list = withList([0], sharedBuffer(${bytes}));`,
        `spawn('first', () => void ${add(1, 3)});`,
        `spawn('second', () => void ${add(2, 4)});`,
        `atEnd(() => expect(list.numbers().sort()).toEqual([0, 1, 2${main === 'adds' ? '' : ', 3, 4'}]));`,
      ];
      return [
        [
          'loses no node to another thread',
          [
            'const scenario = (): void => {',
            ...indent(scene),
            '};',
            'assertHolds(check(scenario));',
          ],
        ],
      ];
    }
  }
}

/** Nothing, unless the signature has the list and the nodes that the prose speaks of. */
export function listChecks({
  symbol,
  signature,
  name,
}: ApiFunction): { preamble: string[]; checks: [Sentence, Check[]][] } | undefined {
  const structs = signature.params.map(pointedStruct);
  const node = structs[0] && linkOf(structs[0])?.[1];
  if (!node || linkOf(node)?.[1] !== node) return undefined;
  const head = structs.find((struct) => struct && struct !== node && linkOf(struct)?.[1] === node);
  const shape = structs
    .map((struct) => (struct === node ? 'n' : struct && struct === head ? 'h' : '?'))
    .join('');
  const promises = symbol?.listPromises ?? [];
  const main = promises.find(({ kind }) => SHAPES[kind]?.test(shape));
  if (!main || (/^(?:takes|reverses)/.test(main.kind) && pointedStruct(signature.returns) !== node))
    return undefined;
  const call = (...nodes: string[]): string =>
    `${testedName(name)}(${[...shape].map((role) => (role === 'h' ? 'list.head' : nodes.shift())).join(', ')})`;
  const bytes = (head ? sizeOf(head) : 0) + 6 * sizeOf(node);
  const relevant = promises.filter((promise) => promise === main || !SHAPES[promise.kind]);
  return {
    preamble: fixture(node, head),
    checks: relevant.map(({ kind, sentence }) => [
      sentence,
      checksOf(kind, main.kind, call, bytes),
    ]),
  };
}
