// Runs of bytes. An example follows the lifetime of its text, and not the content.
import type { Primitive } from '../ir/primitive.js';
import { all } from './spelling.js';

export const strings: Primitive = {
  headers: ['linux/string.h'],
  builtins: {
    ...all('memset __builtin_memset', 'fill'),
    ...all('memcpy memmove __builtin_memcpy __builtin_memmove', 'copy'),
    ...all('memcmp __builtin_memcmp', 'compare'),
    ...all('strcpy strncpy strscpy strlcpy snprintf sprintf', 'copy-text'),
    ...all('strcmp strncmp strcasecmp', 'compare-text'),
  },
  source: '',
};
