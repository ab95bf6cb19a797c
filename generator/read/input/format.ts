// Tells which reader a file is for, and refuses what none can read.
import { InputError, startOf } from '../../diagnostics.js';

export type Format = 'markdown' | 'rst' | 'c';

const BY_EXTENSION: [RegExp, Format][] = [
  [/\.(md|markdown|mdown|mkd|mdx)$/i, 'markdown'],
  [/\.(rst|rest)$/i, 'rst'],
  [/\.[ch]$/i, 'c'],
];

const BY_CONTENT: [RegExp, Format][] = [
  [/^\.\. [\w:-]+::/m, 'rst'],
  [/^ {0,3}```\w*$/m, 'markdown'],
  [/^(\/\*\*$|#(include|ifndef|define) )/m, 'c'],
  [/^#{1,6} \S/m, 'markdown'],
];

const PACKED: [magic: RegExp, what: string][] = [
  [/^%PDF-/, 'a PDF document'],
  [/^\xfd7zXZ/, 'compressed with xz'],
  [/^BZh\d1AY/, 'compressed with bzip2'],
  [/^\(\xb5\/\xfd/, 'compressed with zstd'],
  // eslint-disable-next-line no-control-regex
  [/^PK\x03\x04/, 'a zip archive or an office document'],
  [/^!<arch>\n/, 'a Debian package or another ar archive'],
  [/^[^]{257}ustar[\0 ]/, 'a tar archive'],
];

const WANTED = 'give a Markdown or reStructuredText page, a C file, or an unpacked kernel tree';

export function refusePacked(file: string, bytes: Buffer): void {
  const head = bytes.toString('latin1', 0, 300);
  const what = PACKED.find(([magic]) => magic.test(head))?.[1];
  if (what) throw new InputError('not-text', `this file is ${what}; ${WANTED}`, startOf(file));
}

function isHtml(file: string, head: string, named: Format | undefined): boolean {
  const start = head.replace(/<!--[^]*?-->|<\?xml[^>]*>/g, '').trimStart();
  if (/\.x?html?$/i.test(file) || /^<(!doctype html|html|head|body)\b/i.test(start)) return true;
  // Markdown may well open with a tag.
  return named !== 'markdown' && /^<(div|section|article|main|h1|p)\b[^>]*>/i.test(start);
}

/** The format of a decoded file: by its name where that tells, else by its content. */
export function formatOf(file: string, text: string): Format {
  const refusal = (rule: string, message: string): InputError =>
    new InputError(rule, message, startOf(file));
  const head = text.slice(0, 2048);
  const named = BY_EXTENSION.find(([extension]) => extension.test(file))?.[1];
  if (/^[^a-z]{0,16}.{0,8}(sphinx\.addnodes|docutils\.nodes)\W{0,8}document/.test(head)) {
    const what = 'a Sphinx doctree (a pickled build product), which cannot be decoded';
    throw refusal('doctree', `this file is ${what}; give the .rst file that it was built from`);
  }
  if (text.includes('\0')) throw refusal('not-text', `this file is binary, not text; ${WANTED}`);
  if (text === '\n') throw refusal('empty', 'this file is empty');
  if (isHtml(file, head, named)) {
    const source = 'give its .rst or .md source (Sphinx keeps a copy under _sources/)';
    throw refusal('html', `this file is rendered HTML; ${source}`);
  }
  if (!named && /^\s*\{\s*"/.test(head))
    throw refusal('json', `this file is JSON; name it *.json if it is a stored spec, or ${WANTED}`);
  // A page in plain text may show an #include, but does not open as C does.
  const isPage = /\.te?xt$/i.test(file) && !/^\s*(\/[*/]|#\w)/.test(head);
  const signs = BY_CONTENT.filter(([, format]) => !isPage || format !== 'c');
  return named ?? signs.find(([sign]) => sign.test(text))?.[1] ?? 'rst';
}
