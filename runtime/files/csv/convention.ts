import { shown } from "../spec.js";

/** A cell that its column cannot take. The message says what to do. */
export class Misfit extends Error {}

export interface Doubt {
  readonly cell: string;
  readonly line: number;
  readonly column: string;
  /** What it would be under each choice. */
  readonly meanings: readonly (readonly [choice: string, value: string])[];
}

/**
 * Something that a file does not state, such as its decimal mark. Each cell that only some choices can read rules the
 * others out. A cell that two choices read differently has to wait for that, and is an error if it never comes.
 */
export class Convention<Choice extends string> {
  /** A cell was left unread, so the file has to be read again. */
  waited = false;
  doubt?: Doubt;
  private proof?: string;

  constructor(
    readonly option: string,
    public choices: readonly Choice[],
    /** Whether the first choice is safe for this cell, if nothing speaks against it. */
    private readonly isUsual: (cell: string) => boolean = () => false,
  ) {}

  /** The cell's value; null if it has to wait, and `undefined` if no choice that is left can read it. */
  read(
    cell: string,
    line: number,
    column: string,
    parse: (choice: Choice) => string | undefined,
  ): string | null | undefined {
    if (this.choices.length === 1) return parse(this.choices[0]!);
    const meanings = this.choices
      .map((choice) => [choice, parse(choice)!] as const)
      .filter(([, value]) => value !== undefined);
    if (!meanings.length) return undefined;
    if (meanings.length < this.choices.length) {
      this.choices = meanings.map(([choice]) => choice);
      this.proof = `${shown(cell)} on line ${line}`;
    }
    if (meanings.every(([, value]) => value === meanings[0]![1])) return meanings[0]![1];
    this.waited = true;
    if (!this.isUsual(cell)) this.doubt ??= { cell, line, column, meanings };
    return null;
  }

  /** Why a cell that another choice could read was refused. */
  get conflict(): string {
    return this.proof
      ? `It is written another way than ${this.proof}, and a file has to keep to one.`
      : `It does not fit { $${this.option}: "${this.choices[0]}" }.`;
  }

  /** At the end of the file. Gives the doubt that remains, if any. */
  settle(): Doubt | undefined {
    if (this.choices.length > 1 && this.doubt) return this.doubt;
    this.choices = this.choices.slice(0, 1);
    this.waited = false;
    return undefined;
  }
}
