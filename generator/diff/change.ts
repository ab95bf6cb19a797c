export type Aspect =
  | 'symbol'
  | 'signature'
  | 'contract'
  | 'prohibition'
  | 'body'
  | 'text'
  | 'rule'
  | 'example'
  | 'topic';

/** One difference between two specs. */
export interface Change {
  kind: 'added' | 'removed' | 'changed';
  aspect: Aspect;
  /** A symbol's name, a rule's number, or the title of an example or a topic. */
  name: string;
  message: string;
  /** Whether a caller that was right by the old spec can be wrong by the new one. */
  breaking: boolean;
}

type MakeChange = (kind: Change['kind'], message: string, breaking?: boolean) => Change;

/** Makes the changes of one aspect of one thing. */
export function changesTo(aspect: Aspect, name: string): MakeChange {
  return (kind, message, breaking = false) => ({
    kind,
    aspect,
    name,
    message,
    breaking,
  });
}
