import { countingMutants } from './counting.js';
import { waitingMutants } from './waiting.js';

export const mutants = [...countingMutants, ...waitingMutants];
