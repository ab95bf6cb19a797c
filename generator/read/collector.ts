import { type Diagnostic, type Diagnostics, startOf } from '../diagnostics.js';
import type { DocSymbol, Topic } from '../spec/symbol.js';
import type { Entry } from './entry/entry.js';
import { expandTabs } from './input/decode.js';
import { Files, type Input } from './input/files.js';
import { type KernelDoc, readKernelDoc } from './kernel-doc/c-file.js';
import type { Page } from './reading.js';
import type { SourceFile } from '../spec/source-file.js';

/** Gathers what the readers find in one run, so that nothing is listed or reported twice. */
export class Collector {
  readonly files: Files;
  readonly pages: Page[] = [];
  readonly symbols: DocSymbol[] = [];
  readonly topics = new Set<Topic>();
  readonly sources: SourceFile[] = [];
  readonly cFiles = new Map<Input, KernelDoc>();
  private readonly listed = new Map<string, DocSymbol[]>();
  private readonly reported = new Set<Diagnostic>();

  constructor(
    readonly diagnostics: Diagnostics,
    readonly areEntriesOptional = false,
  ) {
    this.files = new Files(diagnostics);
  }

  /** The comments of a C file. This makes it a source, and lists none of its symbols yet. */
  kernelDocOf(input: Input): KernelDoc {
    let doc = this.cFiles.get(input);
    if (!doc) {
      doc = readKernelDoc(expandTabs(input.text), startOf(input.file));
      this.cFiles.set(input, doc);
      this.sources.push({ file: input.file, text: doc.code });
    }
    return doc;
  }

  add({ entries = [], topics = [], problems = [] }: Partial<KernelDoc>): void {
    const warnings = [problems];
    for (const entry of entries) warnings.push(this.list(entry));
    for (const topic of topics) this.topics.add(topic);
    for (const warning of warnings.flat().sort((a, b) => a.position.line - b.position.line)) {
      if (!this.reported.has(warning)) this.diagnostics.warnings.push(warning);
      this.reported.add(warning);
    }
  }

  /** Lists a symbol unless it is there already, and gives the warnings that this brings. */
  private list({ symbol, warnings }: Entry): Diagnostic[] {
    const { kind, name, position } = symbol;
    const key = `${kind} ${name}`;
    const namesakes = this.listed.get(key) ?? [];
    if (namesakes.includes(symbol)) return [];
    // Two headers, or two C files, may each have their own symbol of one name.
    const extension = (file: string): string | undefined => /\.[ch]$/.exec(file)?.[0];
    const first = namesakes.find(
      ({ position: { file } }) =>
        file === position.file || !extension(file) || extension(file) !== extension(position.file),
    );
    if (!first) {
      this.listed.set(key, [...namesakes, symbol]);
      this.symbols.push(symbol);
      return warnings;
    }
    if (first.position.file !== position.file) return [];
    const message = `'${name}' is documented again; the entry at line ${first.position.line} is used`;
    return [{ severity: 'warning', rule: 'duplicate-entry', message, position }];
  }
}
