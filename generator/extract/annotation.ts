import { VIOLATION_KINDS } from '../../runtime/check/kinds.js';
import { InputError } from '../diagnostics.js';
import type { Example, StatedScenario, StatedScene } from '../spec/example.js';
import type { Position } from '../spec/position.js';

export type Annotation = Partial<
  Pick<Example, 'claim' | 'violation' | 'scenario' | 'borrows' | 'takes'>
> & {
  ignore?: boolean;
};

const KNOWN =
  'right, wrong, wrong=KIND, ignore, borrows=NAMES, takes=NAMES, define="C", setup="C", thread="C", end="C", leaves=STRUCTS and scene';

function addThread(scene: StatedScene, code: string, name: string | undefined): void {
  if (name) scene.names ??= scene.threads.map((_, index) => `thread ${index + 1}`);
  scene.threads.push(code);
  scene.names?.push(name?.replaceAll('-', ' ') ?? `thread ${scene.threads.length}`);
}

/**
 * Reads the words after a fence's language, or those of a `krefgen:` comment. A fence may carry
 * words for other tools, so only a comment is `strict`.
 */
export function readAnnotation(text: string, position: Position, strict: boolean): Annotation {
  const fail = (message: string): never => {
    throw new InputError('bad-annotation', message, position);
  };
  const annotation: Annotation = {};
  const scenes: StatedScene[] = [{ threads: [] }];
  let define: string | undefined;
  for (const [, key, ...values] of text.matchAll(/([\w-]+)(?:=(?:"([^"]*)"|'([^']*)'|(\S*)))?/g)) {
    const value = values.find((candidate) => candidate !== undefined);
    const scene = scenes.at(-1)!;
    const thread = /^thread(?:-(.+))?$/.exec(key!);
    if (key === 'right') annotation.claim = 'holds';
    else if (key === 'ignore') annotation.ignore = true;
    else if ((key === 'borrows' || key === 'takes') && value)
      annotation[key] = value.split(/[ ,]+/);
    else if ((key === 'setup' || (key === 'end' && (strict || scene.threads.length > 0))) && value)
      scene[key] = value;
    else if (key === 'define' && value) define = value;
    else if (key === 'leaves' && value) scene.leaves = value.split(/[ ,]+/);
    else if (key === 'scene' && value === undefined) scenes.push({ threads: [] });
    else if (thread && value) addThread(scene, value, thread[1]);
    else if (key === 'wrong' || key === 'bad' || key === 'counter-example') {
      annotation.claim = 'violated';
      if (value === undefined) continue;
      if (!(VIOLATION_KINDS as readonly string[]).includes(value)) {
        fail(`"${value}" is no kind of violation; the kinds are ${VIOLATION_KINDS.join(', ')}`);
      }
      annotation.violation = value;
    } else if (strict) fail(`"${key}" is no annotation; there are ${KNOWN}`);
  }
  const [first, ...otherScenes] = scenes as [StatedScene, ...StatedScene[]];
  if (scenes.length === 1 && Object.keys(first).length === 1 && !first.threads[0] && !define)
    return annotation;
  if (scenes.some(({ threads }) => threads.length === 0))
    fail('setup="..." needs a thread="..." in each scene');
  annotation.scenario = {
    ...(define && { define }),
    ...first,
    ...(otherScenes[0] && { otherScenes }),
  };
  return annotation;
}

/** The words, one a line, that `readAnnotation` reads as this scenario. */
export function annotationOf(scenario: StatedScenario): string[] {
  const word = (key: string, value: string | undefined): string[] =>
    value ? [value.includes('"') ? `${key}='${value}'` : `${key}="${value}"`] : [];
  const scenes = [scenario, ...(scenario.otherScenes ?? [])].flatMap(
    ({ setup, threads, names, end, leaves }, index) => [
      ...(index > 0 ? ['scene'] : []),
      ...word('setup', setup),
      ...threads.flatMap((code, at) =>
        word(names?.[at] ? `thread-${names[at].replace(/\W+/g, '-')}` : 'thread', code),
      ),
      ...word('end', end),
      ...word('leaves', leaves?.join(',')),
    ],
  );
  return [...word('define', scenario.define), ...scenes];
}
