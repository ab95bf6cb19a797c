/** A decoded input: no byte-order mark, LF line ends, tabs expanded to 8 columns. */
export interface SourceFile {
  /** The name that positions use. */
  file: string;
  text: string;
}
