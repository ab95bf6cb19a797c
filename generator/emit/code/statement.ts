import type { Place } from '../../c/ast.js';
import { constant, locationOf, type Expression } from '../../ir/expression.js';
import { sizeOf } from '../../ir/layout.js';
import { indent, safeName } from '../../ir/names.js';
import type { Statement, StatementOf, Target } from '../../ir/statement.js';
import { nodesIn, operandsOf, type Node } from '../../ir/walk.js';
import { call, Level, within } from './code.js';
import type { Context } from './context.js';
import { hasLiteralType, printExpression } from './expression.js';
import { printStore, printStored } from './location.js';
import { markOf, takesSteps } from './trace-marks.js';

/** A loop, a switch or a block. It gets a label only once a jump needs one. */
interface Enclosing {
  target: Target;
  kind: Statement['kind'];
  label?: string;
}

export function braces(head: string, body: string[], tail = ''): string[] {
  return [...`${head}${head && ' '}{`.split('\n'), ...indent(body), `}${tail}`];
}

export function finallyBlock(body: string[], cleanup: string[]): string[] {
  return ['try {', ...indent(body), ...braces('} finally', cleanup)];
}

export class StatementPrinter {
  private readonly enclosing: Enclosing[] = [];
  /** The mark that is in force, if no call can have changed it. */
  private mark: string | undefined;

  /** `isMarked` for an example's own code, whose steps are tied to the document. */
  constructor(
    private readonly context: Context,
    private readonly isMarked: boolean,
  ) {}

  private markFor(at: Place, nodes: (Node | undefined)[], always = false): string | undefined {
    return this.isMarked && (always || takesSteps(nodes)) ? markOf(at) : undefined;
  }

  block(statements: Statement[]): string[] {
    this.mark = undefined;
    const lines = statements.flatMap((statement) => {
      const operands = operandsOf(statement);
      const mark = statement.kind === 'loop' ? undefined : this.markFor(statement.at, operands);
      const marks = mark && mark !== this.mark ? [`${mark};`] : [];
      const callsPage = nodesIn(operands).some(
        (node) => node.kind === 'function' && !node.callee.isRuntime,
      );
      this.mark = callsPage ? undefined : (mark ?? this.mark);
      return [...marks, ...this.statement(statement).flatMap((line) => line.split('\n'))];
    });
    this.mark = undefined;
    return lines;
  }

  /** A block whose runs are counted. A function's body is one, placed at its definition. */
  branch(statements: Statement[], at = statements[0]?.at): string[] {
    const { branches } = this.context.file;
    const note =
      branches && this.isMarked && at?.file ? [`branch$(${branches.push(at) - 1});`] : [];
    return [...note, ...this.block(statements)];
  }

  private simple(node: StatementOf<'store' | 'evaluate'>): string {
    if (node.kind === 'store')
      return printStore(
        node.to,
        printStored(node.value, this.context),
        this.context,
        node.isMarked,
      );
    const code = printExpression(node.expression, this.context);
    const isCall = code.level === Level.primary && code.text.endsWith(')');
    return isCall ? code.text : `void ${within(Level.unary, code)}`;
  }

  private declaration({ variable, value }: StatementOf<'declare'>): string[] {
    const { context } = this;
    const { file } = context;
    const { type } = variable;
    const [name, storage] = [context.nameOf(variable), context.storageOf(variable)];
    if (storage === 'memory') {
      if (value)
        return [`${printStore(locationOf(variable), printStored(value, context), context)};`];
      const isRepeated = this.enclosing.some(({ kind }) => kind === 'loop');
      return isRepeated ? [`${call(file.c('fill'), name, 0, sizeOf(type))};`] : [];
    }
    const code = printExpression(value ?? constant(0, type), context);
    if (storage === 'box')
      return [
        `const ${name}: ${file.runtime('Box', true)}<${file.typeOf(type)}> = { value: ${code.text} };`,
      ];
    const isFixed = !context.assigned.has(variable);
    if (isFixed && code.isPresent) context.present.add(variable);
    const tsType = file.typeOf(type, !context.isPresent(variable));
    // A plain `= null` would narrow the variable to null for good.
    return [
      `${isFixed ? 'const' : 'let'} ${name}${code.text === 'null' ? ` = null as ${tsType}` : `: ${tsType} = ${code.text}`};`,
    ];
  }

  private conditional({ test, then, otherwise }: StatementOf<'if'>): string[] {
    const head = `if (${printExpression(test, this.context).text})`;
    const [first, second] = [this.branch(then), this.branch(otherwise)];
    if (second.length === 0) {
      const isShort =
        first.length === 1 &&
        `${head} ${first[0]}`.length < 80 &&
        !/^(?:const|let|if) /.test(first[0]!);
      return isShort ? [`${head} ${first[0]}`] : braces(head, first);
    }
    const chains = otherwise.length === 1 && second[0]!.startsWith('if (');
    const [opening, ...rest] = chains ? second : braces('', second);
    return [...braces(head, first).slice(0, -1), `} else ${opening}`, ...rest];
  }

  /** Prints what a jump can refer to. `print` puts the label, if one is needed, before its head. */
  private enclose(
    { kind, target }: StatementOf<'loop' | 'switch' | 'block'>,
    print: () => string[],
  ): string[] {
    const self: Enclosing = { kind, target };
    this.enclosing.push(self);
    const [head, ...rest] = print();
    this.enclosing.pop();
    return [self.label ? `${self.label}: ${head}` : head!, ...rest];
  }

  private jump({ kind, target }: StatementOf<'break' | 'continue'>): string {
    const { enclosing } = this;
    const nearest = enclosing.findLast(
      (each) => each.kind === 'loop' || (each.kind === 'switch' && kind === 'break'),
    );
    if (nearest?.target === target) return `${kind};`;
    const depth = enclosing.findIndex((each) => each.target === target);
    const name = safeName(target.name);
    const isRepeated = enclosing
      .slice(0, depth)
      .some((each) => safeName(each.target.name) === name);
    return `${kind} ${(enclosing[depth]!.label ??= isRepeated ? `${name}$${depth}` : name)};`;
  }

  private loop({ test, testsLast, step, body, at }: StatementOf<'loop'>): string[] {
    // Inside a loop's parentheses, a mark must be part of the expression.
    const marked = (text: string, mark?: string): string => (mark ? `(${mark}, ${text})` : text);
    const testMark = test && this.markFor(at, [test]);
    const printTest = (): string =>
      test ? marked(printExpression(test, this.context).text, testMark) : '';
    const goesOn = testsLast ? '' : printTest();
    // The checker counts marks, and so stops a loop that is endless.
    const round = testMark ? undefined : this.markFor(at, [], true);
    const lines = [...(round ? [`${round};`] : []), ...this.block(body)];
    if (testsLast && test) return braces('do', lines, ` while (${printTest()});`);
    const next = step
      .map((each) =>
        marked(this.simple(each as StatementOf<'store'>), this.markFor(each.at, operandsOf(each))),
      )
      .join(', ');
    const short =
      goesOn && !next ? `while (${goesOn})` : `for (; ${goesOn}; ${next})`.replace('; ; )', ';;)');
    return braces(
      short.length > 90 && next ? `for (\n  ;\n  ${goesOn};\n  ${next}\n)` : short,
      lines,
    );
  }

  private cases({ subject, cases }: StatementOf<'switch'>): string[] {
    const { context } = this;
    const print = (value: Expression): string => printExpression(value, context).text;
    const code = printExpression(subject, context);
    const text = context.comparable(
      code,
      `switch ${this.enclosing.length} ${cases.flatMap(({ values }) => values?.map(print))}`,
      context.file.typeOf(subject.type),
      hasLiteralType(subject),
    );
    const lines = cases.flatMap(({ values, body }) => [
      ...(values?.map((value) => `case ${print(value)}:`) ?? ['default:']),
      ...indent(this.branch(body)),
    ]);
    return braces(
      `switch (${text.endsWith(' as number)') || text.endsWith(' as bigint)') ? text.slice(1, -1) : code.text})`,
      lines,
    );
  }

  private statement(node: Statement): string[] {
    const { context } = this;
    switch (node.kind) {
      case 'declare':
        return this.declaration(node);
      case 'store':
      case 'evaluate':
        return [`${this.simple(node)};`];
      case 'if':
        return this.conditional(node);
      case 'loop':
        return this.enclose(node, () => this.loop(node));
      case 'switch':
        return this.enclose(node, () => this.cases(node));
      case 'block':
        return this.enclose(node, () => braces('', this.block(node.body)));
      case 'scope':
        return finallyBlock(this.block(node.body), this.block(node.cleanup));
      case 'break':
      case 'continue':
        return [this.jump(node)];
      case 'return': {
        const { value } = node;
        const code = value && printExpression(value, context);
        const copied =
          value?.type.kind === 'struct' &&
          call(context.file.c('result'), context.file.classOf(value.type), code!);
        return [code ? `return ${copied || code.text};` : 'return;'];
      }
    }
  }
}
