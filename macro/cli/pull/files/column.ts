// Chooses the type of a CSV's column from all of its cells.
import type { DecimalMark, FileOptions } from "../../../../runtime/contract/files.js";
import { NULL_MARK } from "../../../../runtime/files/csv/cells.js";
import { shown } from "../../../../runtime/files/spec.js";
import type { FoundType } from "../catalog.js";
import { MomentTally } from "./moments.js";
import { asText, Numbers, NumberTally, typeOfNumbers } from "./numbers.js";

/** After so many cells that do not fit, a kind is given up, and its cells are not counted on. */
const MAX_MISFITS = 100;
/** Among numbers, a dash or "none" may as well mean 0. */
const SURE_NULL_MARK = /^(#?n\/?a|null|\\n)$/i;
/** The years 1995 to 2036, as a spreadsheet counts their days. */
const DAY_SERIAL = /^(3[5-9]|4\d)\d{3}([.,]\d+)?$/;
const NAME_OF_DATE = /date|day|time|(ed|_at|_on)$/i;
const BOOLEAN = /^(true|false)$/i;
/** In small letters only, as that is how a uuid is read. */
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** How many of a column's cells are of one kind. */
class Kind {
  private fits = 0;
  private misfits = 0;
  private firstMisfit = "";

  constructor(
    private readonly plural: string,
    private readonly accepts: (cell: string) => boolean,
  ) {}

  add(cell: string, line: number): void {
    if (this.misfits > MAX_MISFITS) return;
    if (this.accepts(cell)) this.fits++;
    else if (!this.misfits++) this.firstMisfit = `${shown(cell)} on line ${line}`;
  }

  get takesAll(): boolean {
    return this.fits > 0 && !this.misfits;
  }

  /** A few stray cells turn a column into text, which would then sort and compare in another way. */
  get nearMiss(): string | undefined {
    if (!this.misfits || this.fits < this.misfits) return undefined;
    return `it has ${this.plural}, but is text because of ${this.firstMisfit}`;
  }
}

export class ColumnTally {
  hasEmpty = false;
  hasCells = false;
  /** Those of its cells that often mean no value, such as NA. */
  readonly nullMarks = new Set<string>();
  private fileNumbers = new NumberTally();
  private readonly numbers = new Numbers();
  private readonly moments = new MomentTally();
  /** Why the column cannot be read as numbers, though each cell could be one. */
  private obstacle?: string;
  private commaBetweenCommas?: string;
  private readonly kinds = {
    boolean: new Kind("booleans", (cell) => BOOLEAN.test(cell)),
    number: new Kind("numbers", (cell) => this.fileNumbers.add(cell)),
    moment: new Kind("dates", (cell) => this.moments.add(cell)),
    uuid: new Kind("UUIDs", (cell) => UUID.test(cell)),
    serial: new Kind("counts of days", (cell) => DAY_SERIAL.test(cell)),
  };
  private readonly allKinds = Object.values(this.kinds);

  constructor(
    private readonly name: string,
    private readonly given: FileOptions,
  ) {}

  add(cell: string, line: number): void {
    this.hasCells ||= cell !== "";
    const givenMarks = this.given.null as readonly string[] | undefined;
    if (!cell || givenMarks?.includes(cell)) this.hasEmpty = true;
    else if (!givenMarks && NULL_MARK.test(cell)) this.nullMarks.add(cell);
    else for (const kind of this.allKinds) kind.add(cell, line);
  }

  /** The decimal mark that this column's own cells call for in the present file, if they are numbers. */
  markIn(delimiter: string): DecimalMark | undefined {
    const { byMark, ambiguous } = this.fileNumbers;
    const [mark] = byMark.keys();
    if (!mark || !this.kinds.number.takesAll) return undefined;
    if (typeOfNumbers(byMark.get(mark)!).spec.type === "text") return undefined;
    if (byMark.size === 1) return mark;
    // Where commas part the cells, 1.250 is a fraction.
    return delimiter === "," && ambiguous?.includes(".") ? "." : undefined;
  }

  /** Ends a file, whose numbers are read with `fileMark`. */
  endFile(delimiter: string, fileMark: DecimalMark): void {
    const { byMark, ambiguous, proof } = this.fileNumbers;
    const numbers = byMark.get(fileMark);
    const isDecided = this.given.decimal || !ambiguous || this.markIn(delimiter) === fileMark;
    const [any] = byMark.values();
    if (any) this.numbers.merge(numbers ?? any);
    if (!numbers) {
      this.obstacle ??= `${shown(proof!)} has another decimal mark than other cells, so the column is text`;
    } else if (!isDecided) {
      const advice = "If it is a number, declare it real() and set $decimal";
      this.obstacle ??= `${shown(ambiguous)} may be a fraction, thousands or a list, so the column is text. ${advice}`;
    } else if (delimiter === "," && fileMark === "," && !this.given.decimal) {
      this.commaBetweenCommas ??= proof;
    }
    this.fileNumbers = new NumberTally();
    this.moments.endFile();
  }

  private typeOfNumbers(): FoundType {
    const found = typeOfNumbers(this.numbers);
    if (found.spec.type === "text") return found;
    if (this.obstacle) return asText(this.obstacle);
    if (this.kinds.serial.takesAll && NAME_OF_DATE.test(this.name)) {
      return { ...found, flag: "its numbers may be a spreadsheet's counts of days. If so, format them as dates there" };
    }
    const cell = this.commaBetweenCommas;
    if (!cell || found.flag) return found;
    return { ...found, flag: `${shown(cell)} is read with a decimal comma. If it is a list, declare it text()` };
  }

  private typeOfValues(): FoundType {
    const { boolean, number, moment, uuid } = this.kinds;
    if (boolean.takesAll) return { spec: { type: "boolean" } };
    if (number.takesAll) return this.typeOfNumbers();
    if (moment.takesAll) return this.moments.typeWith(Boolean(this.given.dateOrder));
    if (uuid.takesAll) return { spec: { type: "uuid" } };
    return asText(number.nearMiss ?? moment.nearMiss ?? boolean.nearMiss);
  }

  /** "NA" is a null where it stands among numbers or dates. Among texts, it may be Namibia. */
  get type(): FoundType {
    const found = this.typeOfValues();
    const isText = found.spec.type === "text";
    const doubtful = [...this.nullMarks].filter((mark) => isText || !SURE_NULL_MARK.test(mark));
    if (!doubtful.length) return found;
    const marks = doubtful.map(shown).join(" or ");
    const flag = isText
      ? `${marks} is kept as text. If it means no value, declare the column .nullable() and set $null`
      : `${marks} is read as null. If it means something else, declare the column text()`;
    return { ...found, flag: found.flag ? `${found.flag}; ${flag}` : flag };
  }
}

/** A file has one decimal mark: the one that most of its columns call for. The others' cells stay text. */
export function decimalMarkOf(columns: readonly ColumnTally[], delimiter: string): DecimalMark {
  const marks = columns.map((column) => column.markIn(delimiter));
  const points = marks.filter((mark) => mark === ".").length;
  const commas = marks.filter((mark) => mark === ",").length;
  if (delimiter === "," && points) return ".";
  return commas > points ? "," : ".";
}
