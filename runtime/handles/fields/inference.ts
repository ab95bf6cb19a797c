import type { Field } from './field.js';
import type { RefField, Self } from './references.js';

/** The fields of a struct, by name. */
export type Fields = Readonly<Record<string, Field>>;

/** What a field, or the `value` of an object of a struct, reads as: `ValueOf<typeof Frame>`. */
export type ValueOf<T extends Field> = NonNullable<T['types']>['value'];

type WritableKeys<F extends Fields> = {
  [K in keyof F]: NonNullable<F[K]['types']>['writable'] extends true ? K : never;
}[keyof F];

/** The `value` of an object with these fields. */
export type FieldValues<F extends Fields> = {
  -readonly [K in WritableKeys<F>]: ValueOf<F[K]>;
} & {
  readonly [K in Exclude<keyof F, WritableKeys<F>>]: ValueOf<F[K]> extends Self
    ? RefField<FieldValues<F>>
    : ValueOf<F[K]>;
};
