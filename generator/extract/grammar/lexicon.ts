// The words that the grammar knows to be ordinary, and those that it knows to be alarming.
import { wordSet } from './vocabulary.js';

/** None of these can name the counted object, and a remark on concurrency may use no others. */
const ORDINARY = wordSet(`
  a about above access accessible acquire across actual add after afterwards again against alive all
  allocate allow alone already also always among an and another any anyone anything anywhere are
  around as at atomic available avoid barrier be because become been before behind being below best
  better between block both bring but by call callback caller can cannot care case change check clean
  code come common concurrent context correct could count counter cpu create critical current
  deadlock decrease decrement defer destroy destructor did different do does done down drop during
  each easy either else end enough ensure enter entry even every exist existing external extremely
  fail fast final find fine first follow for found free fresh from fully function further furthermore
  get give given go good grab guarantee guard had happen has have held here hold holder how however if
  implementation in increase increment initial initialize inside instead intend interrupt into invoke
  is it its itself just keep kind know last later least leave let lifetime like list live lock
  lockless long longer look lookup made make many matter may meet memory might more most multiple must
  mutex necessary need never new next no none nor not note now number obtain of off often on once one
  only onto operation or order other otherwise our out outside over own owner pair parallel pass path
  pin place pointer possible prevent protect protection provide publish put question race rather rcu
  reach read reader reference release remain removal remove require result retain return run safe
  safely same section see serialization serialize set several share should side simple simplify
  simultaneously since sleep so some someone something spinlock start still store structure such
  synchronization synchronize table take taken than that the their them then there therefore these
  they this those thread through time to together too tricky trivial try typically under unless unlock
  until up update upon us usage use user usual usually valid value via visible want was way we were
  what when where whether which while who whose will with within without work would write writer yet
  you your
  able abort accordingly acquisition actually advance afterward aid alongside apart api appropriate assert
  assertion assume attempt balance base beforehand belong beyond bug call careful caution certain
  choose complete completion concurrently consider contain content continue convenience copy
  correspond cost danger dangerous data deallocate debug decide decision dereference describe design
  detail diagnostic discard dispose documentation due duration earlier elsewhere error eventually
  exactly example exclusive expensive explain finish forget function hand handle handler hard help
  helper hint immediately important independent including information informational initialization inspect internal
  invalid later leak legal life log main mainly manage match mean meaningful neither instant moment mostly nobody normal normally
  obsolete old otherwise outlive ownership particular per perform period please point prefer prepare
  previous prior private purpose quick racy rare real really reason receive recommend refcounting refer regard rely
  replace responsibility responsible right scope shall short signal sole soon somewhere sound stale
  statistic stay suitable sure task temporary test thing touch trace transfer trust undefined unsafe
  uninitialized unspecified variant version wait well whenever wherever whichever worker wrapper wrong
`);

export function isOrdinary(word: string): boolean {
  const stem = word.replace(/(?:'s|ed|ing|e?s)$/, '');
  const guesses = [word, stem, `${stem}e`, stem.slice(0, -1), word.replace(/ies$/, 'y')];
  return guesses.some((guess) => ORDINARY.has(guess));
}

/** Words for an object other than the one that was passed. */
export const RELATIVE =
  /^(?:parent|child|children|sibling|peer|owner|owning|next|previous|underlying|backing|global|associated|related|linked|root|head|other|second|last|first|whole|batch|array|group|set|pair|chain|copy|clone|containers)$/;

/** Signs that the count is not a plain one, or that some calls are treated specially. */
export const ALARMING = new RegExp(
  `(?<![\\w.])(?!(?:0|1)\\b)\\d|-1\\b|\\b(?:${[
    'twice|thrice|doubl\\w*|tripl\\w*|half|halv\\w*|dozen|hundred|thousand|million|even|odd|pairs? of',
    'negat\\w*|minus|invert\\w*|inverse|revers\\w*|opposite|backwards?|downwards?|upwards?|complement',
    'bits?|bytes?|flags?|flagged|mask\\w*|shift\\w*|bias\\w*|offset\\w*|units?|worth|weigh\\w*|scal(?:e|ed|ing)|based|encod\\w*|steps?|strides?',
    'limit\\w*|max\\w*|min|minimum|cap|caps|capped|ceiling|floor|quota|clamp\\w*|bounded|at most|exceed\\w*|threshold|wrap(?:s|ped|ping)?|full',
    'immortal|static\\w*|permanent\\w*|persistent|eternal|forever|sticky|frozen|exempt\\w*|special\\w*|sentinel|magic|reserved|poison\\w*',
    'ignor\\w*|skip\\w*|no-?ops?|nothing|no effect|harmless|idempotent|unchanged|untouched|unaffected|silently|toler\\w*|reject\\w*|refus\\w*',
    '(?<!locking\\b.*)defer\\w*|delay\\w*|postpon\\w*|async\\w*|eventually|lazy|lazily|workqueue|background|grace',
    'unlike|except\\w*|additionally|besides|side effects?|optional\\w*|nullable|allow-none|default\\w*|fall(?:s|ing)? ?back',
    'resets?|reinitiali\\w*|reviv\\w*|resurrect\\w*|recycl\\w*|rearm\\w*|(?<!(?:give|gives|given|giving|hand|handed|put) (?:it |\\w+ reference )?)back|cached|pooled|zeroe[ds]|clear(?:s|ed)',
    'weak\\w*|floating|borrowed|uncounted|implicit\\w*|per-?cpu|approximat\\w*|exclud\\w*|extra|fewer|less|plus|off by',
    'for (?:the \\w+|CB|OBJ|it|this) to|takes? effect|to (?:trigger|finish|complete|commit|flush|drain)',
    'prepared|aware|in mind|cope|contention|(?:remember|note|assume|know) that(?! you)|expect|built-?in',
    'retr(?:y|ies|ied)|spurious\\w*|spins|waits|wakes?|abort\\w*|panic\\w*|disabled? (?:counting|it)|no longer (?:counted|called)',
  ].join('|')})\\b`,
);
