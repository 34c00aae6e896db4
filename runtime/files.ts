// `tidychain/files`: saves the rows of a chain.
export { writeFile, type WriteFileOptions } from "./files/write/index.js";
