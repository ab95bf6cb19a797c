import type { Statement } from '../c/ast.js';
import type { Workbench } from './workbench.js';

/** One arrangement of objects and threads. A scenario tries each of its scenes. */
export class Scene {
  /** Runs before any thread. The threads see its variables. */
  readonly opening: Statement[] = [];
  readonly threads: { name: string; body: Statement[] }[] = [];
  /** Runs when all threads have ended. */
  readonly ending: Statement[] = [];
  /** The structs whose remaining references belong to code that the block does not show. */
  readonly settled = new Set<string>();
  /** How many references to one object may be left so, if that is known. */
  mostLeft: number | undefined;
  /** Readers look for an object, so a search in which none finds it has shown little. */
  seeks = false;

  constructor(private readonly bench: Workbench) {}

  open(lines: string[]): void {
    this.opening.push(...this.bench.statements(lines.join('\n')));
  }

  thread(name: string, lines: string[]): void {
    if (lines.length > 0)
      this.threads.push({ name, body: this.bench.statements(lines.join('\n')) });
  }

  end(lines: string[]): void {
    this.ending.push(...this.bench.statements(lines.join('\n')));
  }

  get statements(): Statement[] {
    return [...this.opening, ...this.threads.flatMap(({ body }) => body), ...this.ending];
  }
}
