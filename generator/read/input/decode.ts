// From the bytes of a file, however it was saved, to one clean form of its text.
import { isUtf8 } from 'node:buffer';

/** What Windows puts at 0x80 to 0x9F, where Latin-1 has only control codes. */
const WINDOWS_1252 = '€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ';
const UTF8_SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\x9f]/g;

/** Latin-1, keeping any UTF-8 in it: a file that two editors have touched holds both. */
function fromLegacy(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(UTF8_SEQUENCE_OR_BYTE, (run) =>
      run.length > 1
        ? Buffer.from(run, 'latin1').toString()
        : WINDOWS_1252.charAt(run.charCodeAt(0) - 0x80),
    );
}

function fromUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += String.fromCodePoint(point > 0x10ffff ? 0 : point);
  }
  return text;
}

/** Without a byte-order mark, UTF-16 shows by the zero half of its ASCII characters. */
function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || mark === 'feff') return mark === 'fffe' ? 'le' : 'be';
  const sample = bytes.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  const zeros = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 8) return undefined;
  return odd > 8 * even ? 'le' : even > 8 * odd ? 'be' : undefined;
}

function characters(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return fromUtf32(bytes, mark === 'fffe0000');
  const order = utf16Order(bytes);
  if (!order) return isUtf8(bytes) ? bytes.toString() : fromLegacy(bytes);
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  // By way of UTF-8, which replaces lone surrogates.
  return Buffer.from((order === 'be' ? units.swap16() : units).toString('utf16le')).toString();
}

/** Byte-order marks, zero-width spaces and a terminal's colour codes. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\ufeff\u200b]|\x1b\[[\d;]*m/g;
// eslint-disable-next-line no-control-regex
const ODD_SPACE = /[\x01-\x08\v\f\x0e-\x1f\x7f-\xa0\u2007\u2028\u2029\u202f]/g;

/** The text with LF line ends, one final newline, and no byte-order mark or trailing spaces. */
export function decode(bytes: Buffer): string {
  let text = characters(bytes);
  if (/[^\t\n -~]/.test(text)) {
    text = text
      .replace(INVISIBLE, '')
      .normalize()
      .replace(/\r\r\n|\r\n?/g, '\n')
      .replace(ODD_SPACE, ' ');
  }
  if (text.includes(' \n') || text.includes('\t\n'))
    text = text.replace(/.+/g, (line) => line.trimEnd());
  return /\S\n/.test(text.slice(-2)) ? text : `${text.trimEnd()}\n`;
}

/** Where text that was taken for Latin-1 looks like another code page: few of its words are ASCII. */
export function foreignOffset(bytes: Buffer, text: string): number {
  if (isUtf8(bytes) || bytes.includes(0)) return -1;
  return text.search(new RegExp(`[\\xa1-\\xff${WINDOWS_1252.replaceAll(' ', '')}]{4}`));
}

const TAB = ' '.repeat(8);

/** Replaces each tab by spaces up to the next multiple of 8 columns. */
export function expandTabs(text: string): string {
  const pieces: string[] = [];
  let from = 0;
  for (let tab; (tab = text.indexOf('\t', from)) >= 0; from = tab + 1) {
    // Each piece starts at a tab stop, unless a line starts inside it.
    const piece = text.slice(from, tab);
    pieces.push(piece, TAB.slice((piece.length - piece.lastIndexOf('\n') - 1) % TAB.length));
  }
  return pieces.join('') + text.slice(from);
}
