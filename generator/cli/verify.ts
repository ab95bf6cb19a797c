import { CheckError, type CheckOptions } from '../../runtime/check/index.js';
import { counted } from '../../runtime/check/result.js';
import { InputError, type Diagnostics } from '../diagnostics.js';
import { annotationOf } from '../extract/annotation.js';
import type { Example } from '../spec/example.js';
import {
  agrees,
  verifyExamples,
  verifyRules,
  type ReportedAssumption,
  type Verdict,
} from '../verify/verify.js';
import { UsageError, type Flags } from './arguments.js';
import { loadExamples } from './load-examples.js';
import { complain, denyWarnings, EXIT, flushWarnings, printJson, say } from './report.js';

const JSON_VERSION = 1;
const PROGRESS_EVERY_MS = 2000;

function describeAssumption({ text, otherwise }: ReportedAssumption): string {
  if (!otherwise) return `assumes: ${text}`;
  const { annotation, verdict, violation } = otherwise;
  return `assumes: ${text}; with ${annotation} the verdict is ${verdict}${violation ? ` (${violation})` : ''}`;
}

function describe(result: Verdict, log: Diagnostics, flags: Flags): string {
  const { example, verdict, violation, schedules, reason, position, category } = result;
  const outcome = violation
    ? `violated (${violation.kind})`
    : category
      ? `${verdict} (${category})`
      : verdict;
  const claimed =
    example.claim === 'holds'
      ? 'right'
      : example.violation
        ? `wrong (${example.violation})`
        : 'wrong';
  const judged = verdict === 'holds' || verdict === 'violated';
  const remark = agrees(result)
    ? violation
      ? ', as the text says'
      : ''
    : judged
      ? `, but the text presents it as ${claimed}`
      : '';
  const effort = verdict === 'untranslated' ? '' : ` [${counted(schedules, 'schedule')}]`;
  const details = [
    ...(reason ? [position ? `${log.locate(position)}: ${reason}` : reason] : []),
    ...(violation ? [violation.message, ...violation.trace.map((line) => `  ${line}`)] : []),
    ...(violation ? [`replay: --line ${example.line} --schedule '${violation.schedule}'`] : []),
    ...(violation && example.erratum?.violation === violation.kind
      ? [`known erratum: ${example.erratum.reason}`]
      : []),
    ...result.assumptions.filter(({ about }) => about !== 'configuration').map(describeAssumption),
  ];
  const plan =
    flags.plan && result.plan
      ? ['<!-- krefgen:', ...annotationOf(result.plan).map((line) => `  ${line}`), '-->']
      : [];
  const head = `${agrees(result) ? 'ok  ' : 'FAIL'} ${log.locate(example)} ${example.title}: ${outcome}${remark}${effort}`;
  return [head, ...details.map((line) => `       ${line}`), ...plan].join('\n');
}

function asJson(
  { example: { line, file, title, claim }, plan, ...result }: Verdict,
  flags: Flags,
): object {
  return { line, file, title, claim, ...result, ...(flags.plan && { plan }) };
}

export async function verify(inputs: string[], flags: Flags, log: Diagnostics): Promise<number> {
  const { spec, apis, notes } = await loadExamples(inputs, flags, log);
  if (!flags.line) verifyRules(spec, apis, log);
  if (flags['deny-warnings']) denyWarnings(log);
  flushWarnings(log);
  const isWanted = ({ line }: Example): boolean =>
    flags.line === undefined || line === Number(flags.line);
  if (flags.line && !spec.examples.some(isWanted)) {
    throw new UsageError(
      `no example starts on line ${flags.line}; they start on ${spec.examples.map(({ line }) => line).join(', ')}`,
    );
  }
  let running: Example | undefined;
  const optionsFor = (example: Example): CheckOptions | undefined => {
    if (!isWanted(example)) return undefined;
    running = example;
    let reported = performance.now();
    return {
      schedule: flags.schedule,
      maxStates: Number(flags['max-states']) || undefined,
      onProgress({ schedules, states }) {
        if (performance.now() - reported < PROGRESS_EVERY_MS) return;
        reported = performance.now();
        complain(
          `${log.locate(example)}: searching: ${counted(schedules, 'schedule')}, ${counted(states, 'state')}`,
        );
      },
    };
  };
  const verdicts: Verdict[] = [];
  try {
    for (const verdict of verifyExamples(spec, apis, optionsFor)) {
      if (verdict.plan)
        verdict.assumptions.push(
          ...notes.map((text) => ({ about: 'configuration' as const, text })),
        );
      verdicts.push(verdict);
      if (!flags.json) say(describe(verdict, log, flags));
      else if (verdict.position) log.warn('untranslated', verdict.reason!, verdict.position);
    }
  } catch (error) {
    if (error instanceof CheckError) throw new InputError('bad-schedule', error.message, running!);
    throw error;
  }
  const failed = verdicts.filter((verdict) => !agrees(verdict)).length;
  if (flags.json)
    printJson({
      version: JSON_VERSION,
      examples: verdicts.map((verdict) => asJson(verdict, flags)),
    });
  else {
    const shared = verdicts
      .flatMap(({ assumptions }) => assumptions)
      .filter(({ about }) => about === 'configuration');
    const lines = [...new Set(shared.map(({ text }) => `Every verdict assumes: ${text}.`))];
    const total = `${counted(verdicts.length, 'example')}: ${verdicts.length - failed} as the text claims, ${failed} not.`;
    say(['', ...lines, total].join('\n'));
  }
  if (verdicts.length === 0)
    complain(
      'nothing was checked: the inputs have no block of C that is an example, and none is a .c file',
    );
  return failed > 0 || verdicts.length === 0 ? EXIT.finding : EXIT.done;
}
