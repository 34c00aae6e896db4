// The forms of TypeScript 7's protocol for content mappers. Its package has them in schemas/contentmapper.schema.json.

export type Segment = [
  generated: number,
  generatedLength: number,
  source: number,
  sourceLength: number,
  kind: number,
  features?: number,
];

/** A segment's text is the source's own, or stands for it as a whole. */
export const [VERBATIM, ATOM] = [0, 1];

/** The requests that a segment answers. */
export const FEATURES = {
  none: 0,
  hover: 1,
  completion: 4,
  definition: 8,
  references: 64,
  highlights: 128,
  rename: 256,
};

export type Directive = [
  source: number,
  sourceLength: number,
  generatedStart: number,
  generatedEnd: number,
  policy: number,
  message?: number,
];

/** As `@ts-ignore` and `@ts-expect-error`. */
export const [IGNORE, EXPECT] = [0, 1];
