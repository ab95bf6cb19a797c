// What the other primitives are made of. Each builtin is a method of the checker's `Task`.
import type { Primitive } from '../../ir/primitive.js';
import { all } from '../spelling.js';

export const task: Primitive = {
  builtins: {
    ...all('$step $mayRace', 'task-closure'),
    ...all(
      `$at $block $idle $fail $state $acquire $release $disable $enable $interrupt $level
      $mightSleep $beginReading $endReading`,
      'task-call',
    ),
  },
  source: `
    #define $atomically(...) $step(({ __VA_ARGS__; }))
    #define $await(condition, object, what) if (!(condition)) $block(object, what)
    #define data_race(x) $mayRace(x)
    struct $progress { bool isQueued, isRunning, isDelayed, hasThread; unsigned char runs, batch; };`,
};
