// The requests that start and end transactions. All engines spell these alike, apart from the start.
import type { Engine } from "../contract/driver.js";
import { type Isolation, plain, type Request, type TransactionStep } from "../contract/request.js";

export const begin = (engine: Engine, isolation?: Isolation): Request => ({
  ...plain(engine.begin(isolation).join(";\n")),
  step: "begin",
  isolation,
});

export const COMMIT: Request = { ...plain("COMMIT"), step: "commit" };
export const ROLLBACK: Request = { ...plain("ROLLBACK"), step: "rollback" };

export const onSavepoint = (step: TransactionStep, command: string, savepoint: string): Request => ({
  ...plain(`${command} ${savepoint}`),
  step,
  savepoint,
});
