import { byName } from "../signature.js";
import { columnVerbs } from "./columns.js";
import { describeVerbs } from "./describe.js";
import { filterVerbs } from "./filter.js";
import { groupVerbs } from "./groups.js";
import { joinVerbs } from "./joins.js";
import { lockVerbs } from "./lock.js";
import { missingVerbs } from "./missing.js";
import { mutateVerbs } from "./mutate.js";
import { nestingVerbs } from "./nesting.js";
import { orderVerbs } from "./order.js";
import { pageVerbs } from "./page.js";
import { pieceVerbs } from "./pieces.js";
import { pivotVerbs } from "./pivots.js";
import { recursionVerbs } from "./recursion.js";
import { setVerbs } from "./sets.js";
import { sliceVerbs } from "./slices.js";
import { summaryVerbs } from "./summarize.js";
import { whenVerbs } from "./when.js";
import { writeVerbs } from "./writes/index.js";

export const VERBS = byName(
  filterVerbs,
  columnVerbs,
  mutateVerbs,
  groupVerbs,
  summaryVerbs,
  describeVerbs,
  orderVerbs,
  sliceVerbs,
  joinVerbs,
  setVerbs,
  recursionVerbs,
  pivotVerbs,
  nestingVerbs,
  pieceVerbs,
  missingVerbs,
  whenVerbs,
  writeVerbs,
  lockVerbs,
  pageVerbs,
);
