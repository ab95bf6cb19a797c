import { Tag, tagWord } from '../kernel/alloc/blocks.js';
import { HeapError } from '../kernel/heap-error.js';
import type { Session } from './session.js';
import { Descriptor, intern, Kind, nameOf, referencesOf, typeNameOf } from './shared/directory.js';
import { checkStruct, definedStruct, type Struct } from './struct.js';

/** A type as one thread knows it in one heap. */
export interface Binding {
  readonly descriptor: number;
  /** Missing when a dead thread leaves an object of a type that this thread has not defined. */
  readonly struct: Struct | undefined;
  readonly hooked: boolean;
  /** The word offsets of the fields that hold counted references. */
  readonly references: readonly number[];
  /** An object with this tag word needs only to be freed. 0 if the type has a hook or references. */
  readonly plainTag: number;
}

export interface StructBinding extends Binding {
  readonly struct: Struct;
  /** The tag word of a new object. */
  readonly tag: number;
}

const HOOKED = 1;
const BARE = 2;

function bindingOf(struct: Struct, descriptor: number): StructBinding {
  const { references, release } = struct;
  const tag = tagWord(Tag.Object, descriptor);
  const plainTag = release || references.length > 0 ? 0 : tag;
  return { descriptor, struct, hooked: !!release, references, plainTag, tag };
}

export class Bindings {
  private readonly bySerial: (StructBinding | undefined)[] = [];
  private readonly byDescriptor = new Map<number, StructBinding>();

  constructor(private readonly session: Session) {}

  of(struct: Struct): StructBinding {
    // Another version of the package has serial numbers of its own.
    const binding = this.bySerial[struct?.serial];
    return binding !== undefined && binding.struct === struct ? binding : this.bind(struct);
  }

  private bind(struct: Struct): StructBinding {
    const { lease, words, releaser } = this.session;
    const { key, references, locks, release } = checkStruct(struct);
    const data = [0, 0, 0, references.length, ...references, locks.length, ...locks];
    const descriptor = intern(lease, Kind.Type, key, data);
    const mine = release ? HOOKED : BARE;
    if (Atomics.or(words, descriptor + Descriptor.Hooks, mine) === HOOKED + BARE - mine) {
      console.warn(
        `${struct.name} is defined with and without a release hook, so it may be skipped`,
      );
    }
    const binding = bindingOf(struct, descriptor);
    this.byDescriptor.set(descriptor, (this.bySerial[struct.serial] = binding));
    for (const target of struct.targets) this.of(target());
    try {
      releaser.takeOrphans(descriptor);
    } catch (error) {
      // The call that happened to be the type's first use has no part in these objects.
      console.error(error);
    }
    return binding;
  }

  /** The binding for a type that this thread has only the heap's word for. */
  at(descriptor: number): Binding {
    const known = this.byDescriptor.get(descriptor);
    if (known) return known;
    const { words } = this.session;
    const struct = definedStruct(nameOf(words, descriptor));
    if (!struct) {
      const hooked = (Atomics.load(words, descriptor + Descriptor.Hooks) & HOOKED) !== 0;
      return {
        descriptor,
        struct,
        hooked,
        references: referencesOf(words, descriptor),
        plainTag: 0,
      };
    }
    const binding = bindingOf(struct, descriptor);
    this.byDescriptor.set(descriptor, binding);
    return binding;
  }

  /** The binding of `struct`, if that is the type that `descriptor` describes. */
  expect(struct: Struct, descriptor: number, subject: string): StructBinding {
    const binding = this.bySerial[struct?.serial];
    if (binding?.descriptor === descriptor && binding.struct === struct) return binding;
    const { words } = this.session;
    if (nameOf(words, descriptor) === checkStruct(struct).key) return this.of(struct);
    const name = typeNameOf(words, descriptor);
    throw name === struct.name
      ? new HeapError('wrong-layout', `${subject} a ${name} that was defined with other fields`)
      : new HeapError('wrong-type', `${subject} a ${name}, not a ${struct.name}`);
  }
}
