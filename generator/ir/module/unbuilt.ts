// The functions that a module's files have a body for, and that its configuration does not build.
import { Untranslatable } from '../../c/ast.js';
import { outlineOf } from '../../c/outline.js';
import type { TranslationUnit } from '../../c/translation-unit.js';
import type { Position } from '../../spec/position.js';
import type { Family } from './families.js';

export interface Unbuilt {
  /** The functions that have no body as the files are configured, each with the reason. */
  missing: Map<string, Untranslatable>;
  /** Those whose comment describes a body that is switched off, and that have another one. */
  replaced: Map<string, Untranslatable>;
}

const OF_MACHINE = /BITS_PER_LONG|__SIZEOF_|ENDIAN|CONFIG_64BIT/;

export function unbuiltIn({ symbols, sources }: Family, unit: TranslationUnit): Unbuilt {
  const { missing, replaced }: Unbuilt = { missing: new Map(), replaced: new Map() };
  const hasBody = (name: string): boolean => {
    const definition = unit.own.get(name);
    return definition?.kind === 'function' && !!definition.body;
  };
  const switchedOff = (at: Position): Untranslatable | undefined => {
    const around = ({ directive, lastLine }: (typeof unit.skipped)[number]): boolean =>
      directive.file === at.file && directive.line < at.line && at.line < lastLine;
    // The outermost branch ends last.
    const { line, text } = unit.skipped.findLast(around)?.directive ?? {};
    const advice = OF_MACHINE.test(text ?? '')
      ? ', which is for another machine'
      : '; choose it with -D';
    return line
      ? new Untranslatable(
          `it is in a branch that is not taken, at "${text}" on line ${line}${advice}`,
          at,
        )
      : undefined;
  };
  const documented = new Set(symbols.map(({ name }) => name));
  for (const { file, text } of sources) {
    for (const { name, body, line } of outlineOf(text).functions) {
      if (!body || hasBody(name)) continue;
      const at = { file, line, column: 1 };
      const failure = unit.failures.find(
        ({ from, to }) => from.source.start.file === file && from.line <= line && line <= to.line,
      );
      const unread = new Untranslatable('its definition was not understood', at);
      const cause =
        failure?.cause ?? (documented.has(name) ? (switchedOff(at) ?? unread) : undefined);
      if (cause) missing.set(name, cause);
    }
  }
  for (const { name, position } of symbols) {
    const cause = switchedOff(position);
    if (cause) (hasBody(name) ? replaced : missing).set(name, cause);
    else if (!hasBody(name) && unit.macros.has(name) && !missing.has(name)) {
      missing.set(
        name,
        new Untranslatable('it is a macro as these files are configured', position),
      );
    }
  }
  for (const [name, cause] of unit.clashes) missing.set(name, cause);
  return { missing, replaced };
}
