/** A place in an input. Lines and columns count from 1; a tab reaches the next multiple of 8. */
export interface Position {
  /** The input's name, which is the same wherever its folder is. */
  file: string;
  line: number;
  column: number;
}
