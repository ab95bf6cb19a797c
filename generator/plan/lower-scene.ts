// Parses and lowers the code of a scenario's scenes.
import { Untranslatable, type Statement } from '../c/ast.js';
import { classOf, constant, label, support, type Expression } from '../ir/expression.js';
import { Frame, Scope } from '../ir/lower/scope.js';
import { lowerBlock } from '../ir/lower/statement.js';
import { resolveType } from '../ir/lower/types.js';
import type { Program } from '../ir/program.js';
import type { Body } from '../ir/statement.js';
import { VOID, type StructType, type Type } from '../ir/type.js';
import type { StatedScene } from '../spec/example.js';
import type { Analysis } from './analysis.js';
import { BLOCK } from './plan.js';
import { tagOf } from './supplies.js';
import type { Workbench } from './workbench.js';

export interface ParsedScene {
  setup: Statement[];
  threads: { name: string; body: Statement[] }[];
  end: Statement[];
  leaves: string[];
}

/** Stands for any number of references. */
const MOST_REFERENCES = 64;

export const codeOf = ({ setup, threads, end }: ParsedScene): Statement[] => [
  ...setup,
  ...threads.flatMap(({ body }) => body),
  ...end,
];

/** `block` is the example's bare statements. */
export function parseScene(scene: StatedScene, block: Statement[], bench: Workbench): ParsedScene {
  const parse = (code = ''): Statement[] => {
    if (!code) return [];
    const text = /^[\w$]+$/.test(code) ? `${code}();` : /[;}]\s*$/.test(code) ? code : `${code};`;
    return bench.statements(text).flatMap((node) => {
      const isBlock =
        node.kind === 'expression' &&
        node.expression.kind === 'call' &&
        node.expression.callee === BLOCK;
      return isBlock ? block : [node];
    });
  };
  return {
    setup: parse(scene.setup),
    threads: scene.threads.map((code, index) => ({
      name: scene.names?.[index] ?? `thread ${index + 1}`,
      body: parse(code),
    })),
    end: parse(scene.end),
    leaves: scene.leaves ?? [],
  };
}

/** Tells the checker which objects may remain at the end. See `Kernel.keep`. */
function keeping(
  { leaves }: ParsedScene,
  scope: Scope,
  bench: Workbench,
  analysis: Analysis,
): Expression[] {
  const { kinds } = analysis;
  const left = new Map(leaves.map((entry) => entry.split(':') as [string, string | undefined]));
  const unknown = [...left.keys()].find(
    (tag) => !kinds.structs.some((struct) => tagOf(struct) === tag),
  );
  if (unknown)
    throw new Untranslatable(`leaves=${unknown} names no struct that the example makes`, bench.at);
  const traces = [
    ...analysis.all.filter((fn) => analysis.isSoFar(fn)),
    ...(analysis.statements ? [analysis.statements] : []),
  ];
  const mayStay = traces.some(({ struct, finds, publishes, paths }) =>
    (finds ?? publishes)
      ? !analysis.isWeaklyHeld(struct!)
      : paths.some(({ events }) =>
          events.some((event) => event.kind === 'publish' && !event.at.base.struct),
        ),
  );
  if (left.size === 0 && !mayStay && !bench.block.example.scenario) return [];
  const rules = kinds.structs.flatMap((name) => {
    const [count, tag] = [kinds.countOf(name), tagOf(name)];
    if ((!count && !left.has(tag)) || bench.block.later.has(name)) return [];
    const { type } = resolveType({ kind: 'named', name }, scope, bench.at);
    let [offset, inner]: [number, Type] = [
      count?.style === 'documented' ? bench.counting.counterOffset : 0,
      type,
    ];
    for (const step of count?.path.split('.') ?? []) {
      const member = (inner as StructType).layout().members.get(step)!;
      [offset, inner] = [offset + member.offset, member.type];
    }
    const most = left.has(tag) ? Number(left.get(tag) ?? MOST_REFERENCES) : 0;
    const held = label(analysis.isWeaklyHeld(name) ? 'weak' : 'strong');
    return [
      support('kernel', 'countedBy', VOID, [
        classOf(type),
        constant(count ? offset : -1),
        held,
        constant(most),
      ]),
    ];
  });
  return [...rules, support('kernel', 'keep', VOID, [])];
}

/** The code that sets the scene and starts its threads. */
export function lowerScene(
  scene: ParsedScene,
  program: Program,
  bench: Workbench,
  analysis: Analysis,
): Body {
  const frame = new Frame(program, '', codeOf(scene));
  const scope = new Scope(frame);
  const kernel = (name: string, ...args: Expression[]): void =>
    frame.discard(support('kernel', name, VOID, args));
  const closure = (code: Statement[]): Expression => {
    const body = new Frame(program, '', code);
    lowerBlock(code, new Scope(body, scope));
    return { kind: 'closure', body, type: VOID };
  };
  for (const step of keeping(scene, scope, bench, analysis)) frame.discard(step);
  lowerBlock(scene.setup, scope);
  for (const { name, body } of scene.threads) kernel('spawn', label(name), closure(body));
  if (scene.end.length > 0) kernel('atEnd', closure(scene.end));
  return frame;
}
