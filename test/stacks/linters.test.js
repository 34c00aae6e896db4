import test from "ava";
import { createStack, tool } from "./project.js";

const SOURCE = `import { chain } from "tidychain/macro";
import { orders } from "./schema.js";
export const states = (paid) => chain(orders, mutate({ state: !!paid ? "closed" : "open" }));
`;

const LINTERS = {
  "@biomejs/biome": [tool("@biomejs/biome/bin/biome"), "lint", "--write", "a.js"],
  oxlint: [tool("oxlint/bin/oxlint"), "--fix-suggestions", "--no-ignore", "a.js"],
};

for (const [name, args] of Object.entries(LINTERS)) {
  test.serial(`${name} removes a !!, but not after init`, async (t) => {
    const project = await createStack({ "a.js": SOURCE }, [name], { init: false });
    await project.run(args);
    t.is(project.read("a.js"), SOURCE.replace("!!", ""));
    project.write("a.js", SOURCE);
    await project.tidychain("init");
    await project.succeed(args);
    t.is(project.read("a.js"), SOURCE);
  });
}
