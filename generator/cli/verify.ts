import { CheckError, type CheckOptions } from '../../runtime/check/index.js';
import { counted } from '../../runtime/check/result.js';
import { InputError, type Diagnostics } from '../diagnostics.js';
import type { Example } from '../spec/example.js';
import { agrees, verifyExamples, type Verdict } from '../verify/verify.js';
import { UsageError, type Flags } from './arguments.js';
import { loadApis, loadSpec } from './load.js';
import { complain, denyWarnings, EXIT, flushWarnings, printJson, say } from './report.js';

const JSON_VERSION = 1;
const PROGRESS_EVERY_MS = 2000;

function describe(result: Verdict, log: Diagnostics): string {
  const { example, verdict, violation, schedules, reason, position } = result;
  const outcome = violation ? `violated (${violation.kind})` : verdict;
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
  ];
  const head = `${agrees(result) ? 'ok  ' : 'FAIL'} ${log.locate(example)} ${example.title}: ${outcome}${remark}${effort}`;
  return [head, ...details.map((line) => `       ${line}`)].join('\n');
}

function asJson({ example: { line, file, title, claim }, ...result }: Verdict): object {
  return { line, file, title, claim, ...result };
}

export async function verify(inputs: string[], flags: Flags, log: Diagnostics): Promise<number> {
  const spec = await loadSpec(inputs, flags, log);
  const apis = await loadApis(spec, inputs, log);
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
      verdicts.push(verdict);
      if (!flags.json) say(describe(verdict, log));
      else if (verdict.position) log.warn('untranslated', verdict.reason!, verdict.position);
    }
  } catch (error) {
    if (error instanceof CheckError) throw new InputError('bad-schedule', error.message, running!);
    throw error;
  }
  const failed = verdicts.filter((verdict) => !agrees(verdict)).length;
  if (flags.json) printJson({ version: JSON_VERSION, examples: verdicts.map(asJson) });
  else
    say(
      `\n${counted(verdicts.length, 'example')}: ${verdicts.length - failed} as the text claims, ${failed} not.`,
    );
  return failed > 0 ? EXIT.finding : EXIT.done;
}
