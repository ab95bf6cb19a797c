// Each container's operations, twice: on the real thing, and on a sequential model.
import { Channel, ref, struct, Table, u32, weak } from 'krefgen';

export const Box = struct('Box', { id: u32 });

// A real operation gets the thread's `User`, and a model one gets the same interface over ids:
//   offer()   an object to put in, which the thread goes on holding
//   keep(x)   holds what a call gave, and returns its id or 0
//   own       the thread's private variables
// A model also has `state`, and `living(id)`, which is the id while some thread holds the object.
// Every container has the operation `drop` too, which disposes the thread's oldest handle.
// Plans are drawn from `weights`, whose keys are one call or two in a row, after some of `prepare`.

const table = {
  weights: {
    get: 3,
    has: 2,
    listed: 1,
    set: 2,
    'set drop': 3,
    add: 2,
    delete: 3,
    getOrCreate: 1,
    drop: 2,
  },
  prepare: ['set'],
  observe: 'get',
  // A release beside two other changes has too many schedules, so there it is made one step.
  dropsAtOnce: (racing) => racing.filter(([name]) => !/^(get|has|listed)$/.test(name)).length > 2,
  create(heap) {
    // With one bucket, all keys are on one list.
    const table = Table.open(heap, 'table', Box, { buckets: 1 });
    return () => ({
      get: (user, key) => user.keep(table.get(key)),
      has: (_, key) => table.has(key),
      listed: (_, key) => table.keys().includes(key),
      set: (user, key) => table.set(key, user.offer()),
      add: (user, key) => table.add(key, user.offer()),
      delete: (_, key) => table.delete(key),
      getOrCreate(user, key) {
        const made = user.offer();
        return user.keep(table.getOrCreate(key, () => made.clone()));
      },
    });
  },
  model: {
    get: (m, key) => m.keep(m.living(m.state[key])),
    has: (m, key) => m.living(m.state[key]) > 0,
    listed: (m, key) => m.living(m.state[key]) > 0,
    set: (m, key) => void (m.state[key] = m.offer()),
    add(m, key) {
      const [isTaken, id] = [m.living(m.state[key]), m.offer()];
      if (!isTaken) m.state[key] = id;
      return !isTaken;
    },
    delete: (m, key) => m.living(m.state[key]) > 0 && delete m.state[key],
    getOrCreate(m, key) {
      const [found, made] = [m.living(m.state[key]), m.offer()];
      return m.keep((m.state[key] = found || made));
    },
  },
};

/** Every thread starts with a handle to the same object. */
const weakHandles = {
  weights: { weaken: 1, 'weaken drop': 1, upgrade: 2, 'upgrade drop': 2, drop: 3 },
  prepare: ['weaken', 'drop'],
  observe: 'upgrade',
  common: true,
  create: () => () => ({
    weaken(user) {
      if (user.held.length > 0) user.own.weak = user.cleanUp(user.held[0].weak());
    },
    upgrade: (user) => user.keep(user.own.weak?.upgrade()),
  }),
  model: {
    weaken: (m) => void (m.own.weak = m.held[0] ?? m.own.weak),
    upgrade: (m) => m.keep(m.living(m.own.weak)),
  },
};

function referenceField(kind) {
  const Holder = struct('Holder', { field: kind(Box) });
  return {
    weights: { get: 3, 'get drop': 1, set: 2, 'set drop': 2, clear: 1, drop: 1 },
    prepare: ['set', 'drop'],
    observe: 'get',
    create(heap, threads) {
      using holder = heap.alloc(Holder);
      const tickets = Array.from({ length: threads }, () => holder.share());
      return (self, thread) => {
        const { value } = self.cleanUp(heap.adopt(Holder, tickets[thread]));
        return {
          get: (user) => user.keep(value.field.get()),
          set: (user) => value.field.set(user.offer()),
          clear: () => value.field.set(null),
        };
      };
    },
    model: {
      get: (m) => m.keep(kind === weak ? m.living(m.state.field) : m.state.field),
      set: (m) => void (m.state.field = m.offer()),
      clear: (m) => void (m.state.field = 0),
    },
  };
}

function channel(capacity: number) {
  return {
    weights: { send: 3, 'send drop': 1, receive: 3, 'receive drop': 1 },
    prepare: ['send', 'send', 'receive'],
    observe: 'receive',
    create(heap) {
      const channel = Channel.open(heap, 'channel', Box, { capacity });
      return (self) => {
        self.cleanUp({
          dispose() {
            for (let left; (left = channel.tryReceive());) left.dispose();
          },
        });
        return {
          send: (user) => channel.trySend(user.offer()),
          receive: (user) => user.keep(channel.tryReceive()),
        };
      };
    },
    model: {
      send(m) {
        const [queue, id] = [(m.state.queue ??= []), m.offer()];
        return queue.length < capacity && queue.push(id) > 0;
      },
      receive: (m) => m.keep(m.state.queue?.shift()),
    },
  };
}

const TICKETED = 90;

/** Every thread has a copy of two tickets. `issue` reuses a spent cell, for another kind of ticket. */
const tickets = {
  weights: { adopt: 3, 'adopt drop': 1, 'adopt issue': 2, revoke: 2, 'revoke issue': 1 },
  prepare: ['issue'],
  observe: 'adopt',
  create(heap) {
    const issued = [0, 1].map((key) => {
      const box = heap.alloc(Box);
      box.value.id = TICKETED + key;
      return box.transfer();
    });
    return (self) => {
      self.cleanUp({ dispose: () => heap.revokeTickets() });
      return {
        adopt(user, key) {
          try {
            return user.keep(heap.adopt(Box, issued[key]));
          } catch (error) {
            if (error.kind !== 'spent-ticket') throw error;
          }
        },
        revoke: (_, key) => heap.revoke(issued[key]),
        issue: (user) => void user.offer().weak().transfer(),
      };
    };
  },
  model: {
    adopt: (m, key) => tickets.model.revoke(m, key) && m.keep(TICKETED + key),
    revoke: (m, key) => !m.state[key] && (m.state[key] = true),
    issue: (m) => void m.offer(),
  },
};

export const CONTAINERS = {
  table,
  'weak handles': weakHandles,
  'ref field': referenceField(ref),
  'weak field': referenceField(weak),
  'channel of 1': channel(1),
  'channel of 2': channel(2),
  tickets,
};
