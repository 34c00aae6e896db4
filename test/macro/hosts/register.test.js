import test from "ava";
import { testRegister } from "./register.js";

testRegister(test, "node", process.execPath);
