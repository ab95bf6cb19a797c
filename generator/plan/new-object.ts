// Makes an object, and puts it in a container, where the page has no function for that.
import { Untranslatable } from '../c/ast.js';
import { eventsOf } from '../ir/effects/path.js';
import type { Container } from './objects.js';
import { assign, call, when, type Step } from './plan.js';
import type { SceneBuilder } from './scene-builder.js';

/** For each type of member that zeroes do not prepare, the call that does. */
const PREPARATIONS: Record<
  string,
  ((member: string, callback?: string) => Step | undefined) | undefined
> = {
  'struct list_head': (member) => call('INIT_LIST_HEAD', member),
  'struct semaphore': (member) => call('sema_init', member, '1'),
  'struct work_struct': (member, run) => (run ? call('INIT_WORK', member, run) : undefined),
  'struct delayed_work': (member, run) =>
    run ? call('INIT_DELAYED_WORK', member, run) : undefined,
  'struct timer_list': (member, run) => (run ? call('timer_setup', member, run, '0') : undefined),
};

/** Points the object's members at the other objects that the page's code expects there. */
function neighbours(builder: SceneBuilder, struct: string, object: string): Step[] {
  const { analysis, bench, supplies } = builder.planning;
  const traces = analysis.all.filter((fn) => analysis.isSoFar(fn));
  const lowered = eventsOf(
    traces.flatMap(({ paths }) => paths),
    'count',
  ).filter(({ step }) => step < 0);
  return bench.membersOf(struct).flatMap(({ name, type }) => {
    const other = bench.pointee(type);
    const followed = traces
      .flatMap(({ trusted }) => [...trusted])
      .filter(({ from }) => from?.base.struct?.name === struct && from.path === `.${name}`);
    if (!other || other === struct || !bench.isOwnStruct(other) || followed.length === 0) return [];
    const target = builder.context(other);
    const isCounted = lowered.some(
      ({ at }) => followed.includes(at.base) && analysis.kinds.isCount(at),
    );
    return [
      assign(`${object}->${name}`, target),
      ...(isCounted ? [supplies.get(other, target)] : []),
    ];
  });
}

/** Leaves a new object, with one reference, in the variable `name`. */
export function newObject(
  builder: SceneBuilder,
  struct: string,
  name: string,
  isInSetup: boolean,
): Step[] {
  const { analysis, bench, supplies } = builder.planning;
  const initializer = builder.initializerOf(struct);
  const prepared = bench.membersOf(struct).flatMap((member) => {
    const callback = analysis.callbacks.get(`${struct}.${member.name}`)?.name;
    return (
      PREPARATIONS[bench.nameOf(member.type) ?? '']?.(`&${name}->${member.name}`, callback) ?? []
    );
  });
  const steps = [
    assign(name, `$allocate(${struct})`, `${struct} *`),
    ...prepared,
    ...(analysis.kinds.countOf(struct) ? [supplies.init(struct, name)] : []),
    ...neighbours(builder, struct, name),
    ...builder.steer(struct, name),
  ];
  if (!initializer) return steps;
  const { steps: calling, failed } = builder.invoke(initializer, name, builder.name('result'));
  return [
    ...steps,
    ...calling,
    ...(failed ? when(failed, call('kfree', name), ...builder.giveUp(isInSetup)) : []),
  ];
}

/** Puts `object` in the container at `place`. */
export function insertion(
  builder: SceneBuilder,
  { type, link }: Container,
  place: string,
  object: string,
): Step[] {
  const key = builder.number;
  const unless = (test: string): Step[] =>
    when(test, call('kfree', object), ...builder.giveUp(true));
  switch (type) {
    case 'pointer':
      return [assign(place, object)];
    case 'struct list_head':
      return [call('list_add', `&${object}->${link}`, `&${place}`)];
    case 'struct hlist_node':
      return place.endsWith('[0]')
        ? [call('hash_add', place.slice(0, -3), `&${object}->${link}`, key)]
        : [call('hlist_add_head', `&${object}->${link}`, `&${place}`)];
    case 'struct idr':
      return unless(`idr_alloc(&${place}, ${object}, ${key}, 0, GFP_KERNEL) < 0`);
    case 'struct xarray':
      return unless(`xa_insert(&${place}, ${key}, ${object}, GFP_KERNEL) < 0`);
    default:
      throw new Untranslatable(
        `no function adds to ${place}; state a scenario`,
        builder.planning.bench.at,
      );
  }
}
