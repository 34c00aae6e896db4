import { integer, real, table, text } from "tidychain";

export const penguins = table("penguins", {
  id: integer().primaryKey(),
  species: text(),
  island: text(),
  bill_length_mm: real().nullable(),
  bill_depth_mm: real().nullable(),
  flipper_length_mm: integer().nullable(),
  body_mass_g: integer().nullable(),
  sex: text().nullable(),
  year: integer(),
});
