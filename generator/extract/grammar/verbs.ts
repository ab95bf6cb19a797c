// The forms of verbs, as regular expressions without groups.

const PAST: Record<string, string> = {
  become: 'became|become',
  begin: 'began|begun',
  fall: 'fell|fallen',
  get: 'got|gotten',
  give: 'gave|given',
  go: 'went|gone',
  hit: 'hit',
  hold: 'held',
  let: 'let',
  make: 'made',
  put: 'put',
  read: 'read',
  reset: 'reset',
  run: 'ran|run',
  set: 'set',
  take: 'took|taken',
  tear: 'tore|torn',
};
const DOUBLES = /^(?:begin|drop|get|grab|hit|let|pin|put|ref|reset|run|set|unpin|unref)$/;

function stemOf(verb: string): string {
  return DOUBLES.test(verb) ? verb + verb.at(-1) : verb.replace(/e$/, '');
}

/** `verbs` are separated by bars, and may have a particle: `drop|give up`. */
function forms(verbs: string, inflect: (verb: string) => string): string {
  const all = verbs.split('|').map((phrase) => phrase.replace(/^\w+/, (v) => `(?:${inflect(v)})`));
  return `(?:${all.join('|')})`;
}

/** "drop", "drops" and "dropping". */
export function does(verbs: string): string {
  return forms(verbs, (verb) => `${verb}(?:e?s)?|${verb === 'free' ? verb : stemOf(verb)}ing`);
}

/** "dropped". */
export function did(verbs: string): string {
  return forms(verbs, (verb) => PAST[verb] ?? `${stemOf(verb)}ed`);
}

/** What makes a passive, with the space after it. */
export const IS = '(?:is|are|will be|gets|get|shall be|is then|will then be) ';
export const WAS = '(?:is|are|was|were|has been|have been|had been|gets|got|will be) ';

export const INCREMENT = 'increment|increase|raise|bump up|bump|elevate';
export const DECREMENT = 'decrement|decrease|lower|reduce';
export const TAKE =
  'take out|take|acquire|get|gain|add|grab|obtain|claim|retain|hold|register|record|create|make';
export const DROP =
  'drop|release|put back|put|give up|give back|relinquish|remove|let go of|surrender|discard|hand back';
export const FREE =
  'free up|free|destroy|release|clean up|delete|deallocate|dispose of|dispose|tear down|finalize|reclaim|remove';
export const CALL = 'call|invoke|run|execute|trigger|fire';
export const UNLOCK = 'unlock|release|drop';
