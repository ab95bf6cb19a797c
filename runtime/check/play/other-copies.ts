import { allSeams, seam } from '../../kernel/seam.js';
import { CheckError } from '../result.js';
import { playing } from './actor.js';
import type { Patch } from './patch.js';

/** Another copy's runtime knows nothing of the checker's threads, so no verdict on it would be sound. */
export function otherCopyPatches(): Patch[] {
  const refuse = (): never =>
    playing('another copy of krefgen').refuse(
      new CheckError(
        'the scenario uses another copy of krefgen, which this checker cannot follow. Take check ' +
          'and the runtime from one package, and both by import or both by require',
      ),
    );
  const refusing = new Proxy({}, { get: refuse });
  return allSeams()
    .filter((each) => each !== seam)
    .map((each) => [each, 'observer', refusing]);
}
