import { upgradeMysql } from "../../compiled/format1/mysql.js";
import type { Engine } from "../../contract/driver.js";
import { levelOf } from "../isolation.js";
import { translate } from "./errors.js";
import { open, run } from "./run.js";

/** MySQL and MariaDB. Each connection needs the session of `settings.ts`. */
export const mysql: Engine = {
  dialect: "mysql",
  begin: (isolation) => (isolation ? [`SET TRANSACTION ISOLATION LEVEL ${levelOf(isolation)}`, "BEGIN"] : ["BEGIN"]),
  run,
  open,
  translate,
  upgrade: upgradeMysql,
};
