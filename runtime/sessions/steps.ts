// The requests that start and end transactions. All engines spell these alike, apart from the start.
import type { Engine } from "../contract/driver.js";
import { type Isolation, plain, type Request } from "../contract/request.js";

export const begin = (engine: Engine, isolation?: Isolation): Request => ({
  ...plain(engine.begin(isolation).join(";\n")),
  step: "begin",
  isolation,
});

export const COMMIT: Request = { ...plain("COMMIT"), step: "commit" };
export const ROLLBACK: Request = { ...plain("ROLLBACK"), step: "rollback" };

const SAVEPOINT_SQL = {
  savepoint: "SAVEPOINT",
  releaseSavepoint: "RELEASE SAVEPOINT",
  rollbackToSavepoint: "ROLLBACK TO SAVEPOINT",
};

export const onSavepoint = (step: keyof typeof SAVEPOINT_SQL, savepoint: string): Request => ({
  ...plain(`${SAVEPOINT_SQL[step]} ${savepoint}`),
  step,
  savepoint,
});
