// Decides who runs what. docs/examples.md publishes the same steps.
import { formatCType } from '../spec/c-type.js';
import type { StatedScenario } from '../spec/example.js';
import { Untranslatable } from '../c/ast.js';
import { findAll } from '../c/walk.js';
import { behaviourOf } from './behaviour.js';
import type { Cast } from './cast.js';
import type { Fragment } from './fragment.js';
import { holderOf } from './holder.js';
import { Life } from './life.js';
import type { Role } from './roles.js';
import { Scene } from './scene.js';
import type { Workbench } from './workbench.js';

function statedScene({ setup, threads }: StatedScenario, bench: Workbench): Scene {
  const scene = new Scene(bench);
  const complete = (code: string): string[] => {
    if (/^\w+$/.test(code)) return [`${code}();`];
    return [/[;}]\s*$/.test(code) ? code : `${code};`];
  };
  if (setup) scene.open(complete(setup));
  threads.forEach((code, index) => scene.thread(`thread ${index + 1}`, complete(code)));
  return scene;
}

function fragmentScene(
  { statements, free, given, isWhole }: Fragment,
  bench: Workbench,
  cast: Cast,
): Scene {
  const scene = new Scene(bench);
  const preamble = [...free].flatMap(([name, type]) =>
    given.includes(name)
      ? cast.newObject(bench.counted(type)!, name)
      : `${formatCType(type, name)};`,
  );
  const body = [...bench.statements(preamble.join('\n')), ...statements];
  const behaviour = behaviourOf(body, bench);
  const structs = findAll(body, 'declare').flatMap(({ type }) => bench.counted(type) ?? []);
  if (!isWhole) structs.forEach((struct) => scene.settled.add(struct));
  // Code that hands off may keep the reference that it came with, and no more.
  if (behaviour.acts.includes('hand-off') && !behaviour.acts.includes('publish'))
    scene.mostLeft = 1;
  const bringsItsOwn = given.length > 0 || behaviour.acts.includes('allocate');
  const sought = structs.find((struct) => !bringsItsOwn && holderOf(behaviour, struct, bench));
  if (sought) new Life(sought, bench, cast, body).stage(scene);
  else scene.threads.push({ name: 'caller', body });
  return scene;
}

/** The structs whose lives a block of definitions has a part in. */
function structsInPlay(bench: Workbench, { entries }: Cast): Set<string> {
  const latest = bench.countedStructs().slice(0, 1);
  const idle: Role[] = ['run', 'prepare', 'callback'];
  if (entries.length > 0) {
    return new Set(
      entries.filter(({ role }) => !idle.includes(role)).flatMap(({ struct }) => struct ?? latest),
    );
  }
  const { definitions } = bench.block.unit;
  const declared = definitions.map(({ name }) => name).filter((name) => bench.counterOf(name));
  if (declared.length > 0) return new Set(declared);
  // Statics and constants need some object's life to be tried in; prototypes show nothing to try.
  return new Set(definitions.some(({ kind }) => kind !== 'function') ? latest : []);
}

export function planScenes(bench: Workbench, cast: Cast, fragment: Fragment | undefined): Scene[] {
  const { scenario } = bench.block.example;
  if (scenario) return [statedScene(scenario, bench)];
  if (fragment) return [fragmentScene(fragment, bench, cast)];
  const scene = new Scene(bench);
  const lives = [...structsInPlay(bench, cast)].map((struct) => new Life(struct, bench, cast));
  for (const life of lives) life.stage(scene);
  for (const player of cast.entries) {
    if (player.role === 'run') scene.thread(player.name, [`${cast.call(player)};`]);
  }
  const preparing = cast.entries
    .filter(({ role }) => role === 'prepare')
    .map((player) => `${cast.call(player)};`);
  if (scene.threads.length === 0 && preparing.length === 0) {
    throw new Untranslatable(
      'there is nothing here to run; mark the block `ignore`, or state a scenario',
      bench.at,
    );
  }
  const scenes = [scene, ...lives.flatMap((life) => life.neighbours() ?? [])];
  const first = [...cast.choiceOfNumber(), ...preparing].join('\n');
  for (const { opening } of scenes) opening.unshift(...bench.statements(first));
  return scenes;
}
