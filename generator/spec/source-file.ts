/** A decoded input: no byte-order mark, LF line ends, tabs expanded to 8 columns. */
export interface SourceFile {
  /** The name that positions use. */
  file: string;
  text: string;
  /** For C: the file that each `#include` leads to, by the header with its quotes or brackets. */
  includes?: Record<string, string>;
  /** It was not given, so it is read only where it is included. */
  isIncluded?: true;
  /** It lies in a kernel tree. */
  isInTree?: true;
}
