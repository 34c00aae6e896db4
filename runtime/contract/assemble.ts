// Strings a template's pieces together. The build does that where no value chooses among them, and else the runtime.
import type { Fragment, List, Mark, Place, Statement, Template, Value } from "./statement.js";

export function assemble(
  { template, placeholder }: Pick<Template, "template" | "placeholder">,
  values: readonly Value[],
): Required<Pick<Statement, "text" | "slots" | "places" | "marks">> {
  const isNumbered = placeholder.includes("{n}");
  const slots: number[] = [];
  const places: Place[] = [];
  const marks: Mark[] = [];
  let text = "";

  function addPlaceholder(slot: number): void {
    const known = isNumbered ? slots.indexOf(slot) : -1;
    const index = known < 0 ? slots.push(slot) - 1 : known;
    const start = text.length;
    text += placeholder.replaceAll("{n}", String(index + 1));
    places.push([start, text.length, index]);
  }

  function addList({ prefix, separator, items }: List): void {
    let lead = prefix;
    for (const item of items) {
      const before = text;
      text += lead;
      addAll(item);
      if (text.length === before.length + lead.length) text = before;
      else lead = separator;
    }
  }

  function add(fragment: Fragment): void {
    if (typeof fragment === "string") text += fragment;
    else if (typeof fragment === "number") addPlaceholder(fragment);
    else if ("options" in fragment) addAll(fragment.options[(values[fragment.slot] ?? 0) as number] ?? []);
    else if ("items" in fragment) addList(fragment);
    else {
      const start = text.length;
      const position = marks.length;
      addAll(fragment.parts);
      if (text.length > start) marks.splice(position, 0, { ...fragment.meaning, start, end: text.length });
    }
  }

  const addAll = (fragments: readonly Fragment[]): void => fragments.forEach(add);
  addAll(template);
  return { text, slots, places, marks };
}
