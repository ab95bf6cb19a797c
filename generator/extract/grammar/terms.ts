// Rewrites a function's sentence so that each thing it can speak of has one name, in capitals:
// SELF, COUNT, OBJ, CTR (the counter parameter, which stands for either), CB, LOCK, AMT, FN and CODE.
import { formatCType } from '../../spec/c-type.js';
import type { DocSymbol } from '../../spec/symbol.js';
import { ALARMING, isOrdinary, RELATIVE } from './lexicon.js';
import { REWRITES, THING } from './rewrites.js';
import { paramsFor, spelledOut, type ParamRole } from './vocabulary.js';

const TOKENS: [ParamRole, string][] = [
  ['counter', 'CTR'],
  ['callback', 'CB'],
  ['lock', 'LOCK'],
  ['number', 'AMT'],
];
const NUMBERS = 'zero one two three four five six seven eight nine ten'.split(' ');
const LITERAL = /^(?:-?\d+|0x[\da-f]+|null|true|false|-e[a-z\d]+|[kv]*free\w*|warn|rcu)$/i;
const COUNT_WORD = /^(?:k?refs?|reference|(?:ref_?)?(?:count|cnt)(?:er)?|rc|struct|const|t)$/;

/** Whether `short` could be how a programmer writes `word`: conn, ctx or pkt. */
function abbreviates(short: string, word: string): boolean {
  return (
    short.length >= 3 &&
    /^[a-z]+$/.test(short) &&
    new RegExp(`^${[...short].join('.*')}`).test(word)
  );
}

export class Terms {
  private readonly tokens = new Map<string, string>();
  /** The parts of the counter's type and name, and the start of the function's. */
  private readonly names: string[];
  /** What the entry's own text calls the object. */
  private readonly nouns = new Set<string>();

  constructor(private readonly symbol: DocSymbol) {
    for (const [role, token] of TOKENS) {
      for (const name of paramsFor(symbol, role)) this.tokens.set(name, token);
    }
    const counter = symbol.params?.find(({ name }) => this.tokens.get(name) === 'CTR');
    const type = counter?.type ? formatCType(counter.type).toLowerCase() : '';
    const parts = `${type} ${counter?.name} ${symbol.name.split('_')[0]}`.toLowerCase();
    this.names = [...(parts.match(/[a-z\d]+/g) ?? []), ...(type.match(/\w+_\w+/g) ?? [])].filter(
      (word) => !COUNT_WORD.test(word) && !/^(?:get|put|try|init)$/.test(word),
    );
    const learn = (words = ''): void => {
      for (const word of words.split(' ')) {
        const isNoun =
          /^[a-z_]{2,}$/.test(word) && !/(?:ed|ly)$/.test(word) && !COUNT_WORD.test(word);
        if (isNoun && !isOrdinary(word) && !RELATIVE.test(word) && !ALARMING.test(word))
          this.nouns.add(word);
      }
    };
    const about = spelledOut(counter?.text[0]?.[0]?.text.toLowerCase().replaceAll('`', '') ?? '');
    learn(
      /^(?:(?:a |the )?pointer to )?(?:\w+ ){0,2}?\w+(?= to | whose | in question|$|[,;])/.exec(
        about,
      )?.[0],
    );
    learn(
      /\b(?:of|in|inside) (?:the|an?) (\w+(?: \w+)?)$|^the (\w+)'s/
        .exec(about)
        ?.slice(1)
        .find(Boolean),
    );
    const noun = this.names.filter((name) => /^[a-z]+$/.test(name)).join('|') || THING;
    const kinds = new RegExp(`(?: of| on| to| for)(?: an?| the)? ((?:[a-z]+ ){1,2})(?:${noun})$`);
    learn(kinds.exec(spelledOut(symbol.summary[0]?.text.toLowerCase() ?? ''))?.[1]);
    // A bare counter's type does not say what it counts, so the summary may.
    const article = /ref|count|cnt|\brc\b/.test(type)
      ? 'an?|this|the(?: given)?'
      : 'an?|this|the given';
    const summary = spelledOut(symbol.summary[0]?.text.toLowerCase() ?? '');
    learn(
      new RegExp(
        `(?:^\\w+| on| to| of| for) (?:${article}) (\\w+)(?='s|$|,| if| unless| (?:${THING})\\b)`,
      ).exec(summary)?.[1],
    );
  }

  private code(code: string, functions: string[]): string {
    const name = code.replace(/^[*&]|\(.*\)$/g, '');
    const token = this.tokens.get(name);
    if (token) return token;
    if (name === this.symbol.name) return 'SELF';
    if (LITERAL.test(name)) return name.toLowerCase();
    if (/^REFCOUNT_SATURATED$/.test(name)) return 'saturation';
    const [, owner, member] = /^(\w+)(?:->|\.)(\w+)$/.exec(name) ?? [];
    if (this.tokens.get(owner!) === 'CTR' && COUNT_WORD.test(member!)) return 'count';
    if (this.names.includes(name.replace(/^struct /, '').toLowerCase())) return 'OBJ';
    if (!/^[a-z_]\w*$/.test(name) || !/_|\)$/.test(code)) return 'CODE';
    functions.push(name);
    return 'FN';
  }

  /** A name without markup may also be the English word. */
  private word(word: string, before: string, after: string): string {
    const lower = word.toLowerCase();
    if (/\w['’]$/.test(before)) return lower;
    const token = this.tokens.get(word);
    const follows = (words: string): boolean => new RegExp(`\\b(?:${words}) $`, 'i').test(before);
    if (token === 'CB' && isOrdinary(lower)) {
      const isNoun =
        follows('calls?|calling|invokes?|invoking|runs?|running|via|through|to|as') &&
        !/^ (?:the|it|a|an)\b/.test(after);
      return isNoun || /^ (?:is|will|must|runs|function|callback|unlocks)\b/.test(after)
        ? token
        : lower;
    }
    const isEnglish =
      (token === 'CTR' &&
        COUNT_WORD.test(lower) &&
        (lower !== 'ref' ||
          follows('an?|one|last|final|another|new') ||
          /^[ -]?count/.test(after))) ||
      (token === 'AMT' && isOrdinary(lower) && !follows('by|to|adds?|subtracts?|takes?|drops?')) ||
      (word === 'a' && after.startsWith(' '));
    if (token && !isEnglish)
      return token === 'LOCK' &&
        /^ (?:the|it|if|on|only)\b/.test(after) &&
        !follows('the|a|takes?|taking|holding|acquires?|drops?|unlocks?|locks?|releases?|hold')
        ? lower
        : token;
    if (lower === 'kref') return 'CTR';
    if (lower === 'refcnt') return 'count';
    if (
      NUMBERS.includes(lower) &&
      !(lower === 'one' && follows('last|final|no|the only|this|have|new|the|existing|old|own'))
    )
      return lower === 'zero' ? lower : String(NUMBERS.indexOf(lower));
    if (
      /^(?:lock|mutex|spinlock)$/.test(lower) &&
      follows('the|a|the given|with|hold|holding') &&
      [...this.tokens.values()].includes('LOCK')
    )
      return 'LOCK';
    const singular = lower.replace(/s$/, '');
    const isOwn = isOrdinary(lower)
      ? follows('the|an?|this') &&
        !/^(?:lock|call|last|first|use|caller)/.test(lower) &&
        this.names.some((name) => name === lower || (name === 'ctx' && lower === 'context'))
      : this.nouns.has(lower) ||
        this.names.some(
          (name) =>
            name === lower ||
            name === singular ||
            (follows('the|an?|this') &&
              !RELATIVE.test(lower) &&
              !ALARMING.test(lower) &&
              abbreviates(name, lower)),
        );
    return isOwn && (before !== '' || !/^ (?:the|an?|`)/.test(after)) ? 'OBJ' : lower;
  }

  /** `functions` are the names behind each FN, in order. */
  rewrite(sentence: string): { text: string; functions: string[] } {
    const functions: string[] = [];
    const words = sentence.replace(
      /`([^`]*)`|(?<![\w-])-E[A-Z\d]+\b|[A-Za-z_]\w*(?:\(\))?/g,
      (word: string, code: string | undefined, at: number) => {
        const isOwn = this.nouns.has(word.toLowerCase());
        if (code !== undefined || (/\w_\w|\)|^-/.test(word) && !isOwn))
          return this.code(code ?? word, functions);
        const end = at + word.length;
        return this.word(
          word,
          sentence.slice(Math.max(0, at - 12), at),
          sentence.slice(end, end + 12),
        );
      },
    );
    const text = REWRITES.reduce((so, [from, to]) => so.replace(from, to), spelledOut(words));
    return { text: text.trim(), functions };
  }
}
