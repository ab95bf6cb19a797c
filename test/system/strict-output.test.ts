// C whose translation TypeScript's narrowing could reject.
import { expect, test } from 'vitest';
import { folderWith, moduleOf, typeErrors } from '../generator/support.js';

test('repeated tests of a pointer and casts of functions compile', async () => {
  const { text, warnings } = await moduleOf({
    'lab.h': `
    struct s { int x; };
    #define X_OF(p) ((p) ? (p)->x : 0)
    int f(struct s *p, int (*g)(void)) { if (p || g) return 1; return X_OF(p) + (g ? g() : 0); }
    void bump(struct s *p) { p->x++; }
    typedef void (*any)(void *);
    void run(any fn, struct s *p) { fn(p); ((void (*)(struct s *))fn)(p); }
    void h(struct s *p, void (*fn)(struct s *)) { run((any)bump, p); if (fn) run((any)fn, p); }`,
  });
  expect(warnings).toEqual([]);
  expect(await typeErrors(folderWith({ 'lab.ts': text }))).toEqual([]);
});
