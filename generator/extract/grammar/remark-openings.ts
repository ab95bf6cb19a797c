// The ways in which a clause with no bearing on the effect may open.
import { did, FREE } from './verbs.js';

const PEOPLE =
  '(?:(?:the|a|all|each|every|any|another) )?(?:callers?|you|users?|drivers?|(?:calling )?code|they|owners?|holders?|(?:calling )?threads?)';
const DUTY =
  '(?:must|should|shall|needs?|ha(?:s|ve) to|ought to|(?:is|are) (?:\\w+ )?(?:responsible|expected|assumed|required|supposed|advised|encouraged)|do(?:es)? not (?:need|have) to|may not|cannot|may only|may no longer)';
const SELF =
  '(?:(?:SELF|it|this|that|the (?:increment|decrement|operation|read|get|put|store|update)) )?';
const IT =
  '(?:OBJ|CTR|COUNT|it|the (?:pointer|memory)|the OBJ memory|OBJ memory|(?:the|this|that|each|every|any|a|your) (?:new |returned )?references?(?: \\w+){0,3}?)';
const ANSWER =
  '(?:(?:the|this|its) (?:returned )?(?:value|answer|result|return value|number)(?: returned| read)?|COUNT|it|this)';

/** By topic. A permission says that such a call works, so it is held to more. */
const OPENINGS: [topic: string, pattern: string][] = [
  [
    'cross-reference',
    `see\\b|refer to\\b|cf\\b|${SELF}(?:is )?(?:the |a )?(?:\\w+ )?(?:counterpart|companion|complement) (?:of|to)|${SELF}(?:is )?pair(?:s|ed) with|FN is (?:the|its) counterpart`,
  ],
  ['advice', `${PEOPLE} (?:\\w+ly |still |already |therefore |then )?${DUTY}\\b`],
  [
    'advice',
    `(?:always |only |never |do not |please )?(?:use|treat|pair|balance|match|prefer|consider|make sure|be sure|ensure|remember|forget|avoid|take care|be careful|call (?:SELF|this|it|FN|once|before|after|from|only|when|while|with))\\b`,
  ],
  [
    'advice',
    'FN (?:may|might|would|is) (?:be )?(?:the right|a better|more suitable|what you)|(?:never|do not) (?:access|touch|dereference|rely|assume|base|free|call|pass|ignore|discard)\\b|(?:always )?(?:check|test) (?:the|its) (?:result|return value)',
  ],
  [
    'advice',
    `(?:which |[\\w' ]{1,60}? )?(?:must|should|needs? to|has to|may not|may only|cannot) (?:not |never |only |always |already |still |later |first |eventually )*(?:be (?:\\w+ly )?(?:considered (?:invalid|gone|stale)|called|used|paired|balanced|matched|followed|held|initialized|valid|accessed|touched|dereferenced|checked|protected|serialized|kept|relied|treated as a hint|visible|shared|published|alive|live|null|non-?null|kfree|neither|(?:not )?0|at least 1|in use|dropped|released|put|given)|have been|remain|stay|point|outlive|hold)\\b`,
  ],
  [
    'advice',
    `(?:it is )?(?:then )?(?:the caller's|your) (?:responsibility|job)|it is (?:then )?(?:up to the caller|assumed)|${SELF}(?:assumes|requires|expects)\\b|(?:must|should) (?:already )?(?:hold|own)|(?:the )?caller (?:already )?(?:holds|has|owns) (?:a|1|at least 1) reference|(?:drop|release|put|give) (?:it|the reference|that reference) (?:\\w+ )?(?:with|using|via|by calling) FN`,
  ],
  [
    'advice',
    '(?:(?:this|the) pointer|SELF|CB|this) is required|required$|non-?null$|(?:never|not) null$|(?:null|kfree)(?: \\w+){0,2} (?:is|are) not (?:allowed|permitted|valid|acceptable)|it is not (?:acceptable|allowed|permitted|safe|valid|legal)',
  ],
  [
    'advice',
    '(?:each|every|any|all) (?:successful )?(?:calls?|gets?|SELF|FN|references?)\\b[\\w ]{0,40}? (?:needs?|requires?) (?:an?|1|its) (?:\\w+ )?(?:FN|put|release|call)',
  ],
  [
    'advice',
    '(?:must|should) (?:\\w+ly |later |then )?(?:not |never )?(?:drop|release|put|give|use|access|touch|call FN)\\b|(?:this|it|SELF|initialization) (?:must|should) (?:happen|come|precede|run)\\b|publish\\b',
  ],
  [
    'advice',
    `${SELF}(?:is )?only (?:meaningful|reliable|accurate|legal|valid|safe|allowed|permitted|correct) (?:while|when|if|for|on|to|as long|before|after)\\b|there is no (?:corresponding|matching) `,
  ],
  [
    'advice',
    '(?:freeing|destroying|releasing|cleanup|cleaning up)(?: OBJ| it)? is (?:left to|up to|the (?:job|responsibility) of) the caller',
  ],
  [
    'misuse',
    '(?:it|this|that|doing so|(?:calling|using|passing|dropping|putting|taking|failing|forgetting) [^,;]{1,90}?) (?:is|would be|represents|indicates|causes|results in|leads to|will|will cause) (?:an? )?(?:possible |programming |caller )?(?:bug|error|undefined|illegal|not allowed|forbidden|use-after-free|(?:memory )?leak)|(?:the )?behaviou?r is undefined',
  ],
  [
    'permission',
    `${SELF}(?:(?:may|can) (?:safely )?be (?:safely )?(?:called|used|invoked)|(?:is )?(?:safe|ok|fine|legal) (?:to (?:call|use)|from|in|for|under|against)|(?:is )?callable)\\b|${PEOPLE} (?:may|can) (?:then |now |safely )*(?:call (?:SELF|this|it)|use|access)`,
  ],
  [
    'context',
    `${SELF}(?:(?:may|can|might|does not|never|will not|cannot|must not|not) (?:sleep|block|allocate)s?|sleeps)\\b|(?:in )?(?:any|process|atomic|interrupt|task|irq|softirq|user)(?: or \\w+)? context|any$|not (?:in|from) [\\w ]+ context|(?:(?:takes|needs|requires) no|no) (?:\\w+ )?(?:lock|synchronization)|(?:does not|need not) (?:take|need|require) (?:a|any) lock`,
  ],
  [
    'context',
    `${SELF}(?:is )?(?:not |fully |very )?(?:(?:thread|mt|irq|interrupt|nmi|smp|signal)[- ]safe|(?:lock|wait)-?(?:free|less)|atomic|re-?entrant|(?:cheap|fast)(?:er)?|inlined?|non-?blocking|constant time|performed$|done$)\\b|${SELF}(?:runs|completes) in constant time|thread[- ]safety|(?:uses|using|with) (?:an? |1 )?atomic (?:operation|instruction)`,
  ],
  [
    'ordering',
    `${SELF}(?:does |do )?(?:not )?(?:provides?|impl(?:y|ies)|has|have|uses?|gives?|offers?|acts as|includes?|is|with|without|imposes?) (?:[\\w/-]+ ){0,4}?(?:ordering|order|barriers?|semantics|control dependency|fence)\\b|(?:no |the )?(?:[\\w/-]+ ){0,2}(?:ordering|barriers?)(?: guarantees?)?(?:$| (?:is|are) )|(?:thereby )?orders\\b|(?:all )?(?:prior|earlier|previous) (?:loads|stores|writes|accesses)`,
  ],
  [
    'purpose',
    `${SELF}(?:is )?(?:(?:typically|usually|mainly|mostly|primarily|only|commonly|normally|often|most) )?(?:intended|meant|useful|used|designed|suitable|suited|handy|provided|needed|called (?:once )?(?:by|from|during|right after)|for (?:use|debug\\w*|diagnostics?|logging|tests?|statistics|lookups))\\b|${SELF}suits\\b|this is the \\w+ for\\b|(?:an? )?(?:convenience|internal) (?:helper|function)$`,
  ],
  [
    'lifetime',
    `${IT} (?:may|might|can|could) (?:already |then |well |therefore )?(?:be|have been) (?:already )?(?:${did(FREE)}|gone|invalid|used by another|reused)|(?:may|might) be (?:used by another|reused)|${IT} (?:may|might|can) (?:no longer (?:exist|be valid)|disappear|vanish|go away)|${IT} (?:is|becomes) (?:no longer valid|invalid)|${IT} (?:leaks|will leak|is leaked)`,
  ],
  [
    'lifetime',
    `${IT} (?:(?:will |is guaranteed to )?(?:stays?|remains?|is kept) (?:alive|valid|around|allocated|in memory)|(?:will not|cannot|does not|is not|is guaranteed not to|is never|will never) (?:be )?(?:${did(FREE)}|go away|disappear))(?=$| (?:until|while|as long as|for as long as|under))|${SELF}(?:to )?(?:keeps?|keeping) ${IT} (?:alive|around|valid)(?=$| (?:until|while|as long|for|across|during|after|beyond))|${SELF}(?:to )?(?:prevents?|preventing|stops?|keeps?|keeping) ${IT} from (?:being|going)|${SELF}(?:ensures|guarantees) (?:that )?${IT} (?:stays|remains|is not|will not|cannot)|${SELF}(?:extends|extending) (?:the lifetime|its lifetime|OBJ's lifetime)`,
  ],
  [
    'lifetime',
    `(?:the caller|you) (?:now |then )?(?:owns?|holds?|gets?|receives?) (?:the|a|that|this) (?:new |resulting )?reference|(?:to )?(?:indicat|signal|record|not|declar)(?:e|es|s|ing|ling)? that (?:the caller|you|OBJ) (?:is|are|no longer) (?:now |no longer )?(?:using|in use|done|finished|needs?|interested)|(?:to )?mark(?:s|ing)? (?:OBJ|it) as (?:being )?(?:in use|referenced)|the new reference (?:belongs to|is owned by) the caller|(?:another|some other|other|concurrent) (?:callers?|threads?|owners?|cpus?|users?) (?:may|might|can|could)\\b|(?:its|the) last owner may\\b|a result of 0 is no promise|(?:no one|nobody)(?: else)? (?:can|could|will|may) (?:still )?(?:reach|see|find|use|access)\\b`,
  ],
  [
    'staleness',
    `${ANSWER} (?:(?:may|might|can|could) (?:already )?(?:be (?:already )?(?:stale|out of date|outdated|racy)|change|have changed)|is (?:only |just |inherently )?(?:a snapshot|a hint|advisory|racy|stale|certain|informational|(?:useful|meant|intended|suitable) ))|(?:may|might|can) (?:already )?(?:be (?:stale|out of date|outdated)|change)`,
  ],
  [
    'callback',
    `(?:CB |which |(?=typically|usually|normally))(?:will |should |must |typically |usually |normally |is responsible for |is expected to )?(?:(?:frees?|freeing|destroys?|destroying|releases?|releasing|cleans?|cleaning|disposes?|tears?|deallocates?)(?: up| of| down)? (?:OBJ|it|CTR|the memory|its)|(?:receives?|gets?|is (?:passed|given)) (?:a pointer to )?(?:CTR|COUNT)|(?:must not|may|not|does not) (?:sleep|block))|(?:which )?would get the address`,
  ],
];
export const REMARK_OPENINGS = OPENINGS.map(
  ([topic, pattern]) => [topic, new RegExp(`^(?:${pattern})`)] as const,
);
