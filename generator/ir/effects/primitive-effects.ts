// The events and results of a primitive's function, from the effect that it states.
import type { Type } from '../type.js';
import { number, spell, start, type Address, type Event, type Value } from './path.js';
import { failing, noting, type Outcomes, type State } from './state.js';
import type { Tracer } from './tracer.js';

/** Nothing if the function states no effect. */
export function applyEffect(
  tracer: Tracer,
  state: State,
  name: string,
  args: Value[],
  returns: Type,
): Outcomes | undefined {
  const { effects, operands } = tracer.surroundings.program.primitives;
  const effect = effects.get(name);
  if (!effect) return undefined;
  const roles = operands.get(name) ?? {};
  const addresses = args.filter((arg) => arg.kind === 'address');
  const given = (index: number | undefined): Address | undefined => {
    const arg = args[index ?? -1];
    return arg?.kind === 'address' ? arg : undefined;
  };
  const at = given(roles.object) ?? addresses[0];
  const container = given(roles.container);
  const outcome = (result: Value | number, ...events: Event[]): [State, Value] => [
    noting(state, ...events),
    typeof result === 'number' ? number(result) : result,
  ];
  const entry = (): Value =>
    container && returns.kind === 'pointer'
      ? start(tracer.referent(`${spell(container)}[]`, { origin: 'loaded', from: container }))
      : number(0);
  if (!at) return [outcome(0)];
  switch (effect) {
    case 'get':
    case 'put': {
      const [amount] = args;
      const step = (amount?.kind === 'number' ? amount.value : 1) * (effect === 'get' ? 1 : -1);
      const count: Event = { kind: 'count', at, step, isAtomic: true };
      if (returns.kind === 'void') return [outcome(0, count)];
      return [
        outcome(1, count),
        effect === 'get' ? [failing(state), number(0)] : outcome(0, count),
      ];
    }
    case 'publish': {
      const into = container ?? addresses[1];
      if (!into || at === into) return [outcome(entry(), { kind: 'unlink', at })];
      const lowest = args[(roles.object ?? 0) + 1];
      const firstKey =
        roles.key === undefined && !at.path
          ? lowest?.kind === 'number'
            ? lowest.value
            : 1
          : undefined;
      const added = outcome(entry(), { kind: 'publish', at, into, isPointer: false, firstKey });
      return returns.kind === 'int' ? [added, [failing(state), number(-12)]] : [added];
    }
    case 'unlink':
      return [outcome(entry(), { kind: 'unlink', at })];
    case 'lookup':
      return [outcome(entry(), { kind: 'read', at })];
    case 'set-callback': {
      const callback = args.find((arg) => arg.kind === 'function')?.callee.name;
      return [callback ? outcome(0, { kind: effect, at, callback }) : outcome(0)];
    }
    case 'defer':
    case 'cancel': {
      const runs = effect === 'defer' ? 1 : -1;
      const tellsChange = effect === 'cancel' || roles.result !== 'was-pending';
      return [
        outcome(+tellsChange, { kind: 'defer', at, runs }),
        outcome(+!tellsChange, { kind: 'defer', at, runs: 0 }),
      ];
    }
    case 'lock':
    case 'unlock': {
      const event = { kind: effect, at, by: name };
      return [outcome(returns.kind === 'void' ? 0 : tracer.unknown(), event)];
    }
    case 'free':
    case 'initialize':
      return [outcome(0, { kind: effect, at })];
    case 'signal':
      return [outcome(tracer.unknown(), { kind: 'exchange', at, isSignal: true })];
    default:
      return [outcome(tracer.unknown(), { kind: effect === 'wait' ? 'wait' : 'exchange', at })];
  }
}
