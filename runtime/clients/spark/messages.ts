// The part of the Spark Connect protocol that this client speaks. Only the numbers of fields travel, and a field that is
// not declared here is skipped.

/** The service's address, to which a method's name is added. */
export const SERVICE = "/spark.connect.SparkConnectService/";

/** Each method has a message of its own name, and one for its answer. The second version of the syntax sends zeros too. */
export const MESSAGES = `
syntax = "proto2";

message User { optional string id = 1; }
message Nothing {}
message Pair { optional string key = 1; optional string value = 2; }

message Decimal { optional string digits = 1; optional int32 precision = 2; optional int32 scale = 3; }
message NullType { optional Nothing untyped = 1; }
message Literal {
  optional NullType absent = 1;
  optional bytes bytes = 2;
  optional bool boolean = 3;
  optional int32 int = 6;
  optional int64 long = 7;
  optional double double = 11;
  optional Decimal decimal = 12;
  optional string text = 13;
}
message Argument { optional Literal literal = 1; }
message Sql { optional string text = 1; map<string, Argument> named = 4; }
message Limit { optional Relation of = 1; optional int32 rows = 2; }
message Relation { optional Limit limit = 8; optional Sql sql = 10; }
message Plan { optional Relation relation = 1; }

message Switch { optional bool on = 1; }
message Option { optional Switch reattachable = 1; optional Switch chunked = 2; }
message ExecutePlan {
  optional string session = 1;
  optional User user = 2;
  optional Plan plan = 3;
  optional string agent = 4;
  repeated Option options = 5;
  optional string operation = 6;
  optional string instance = 8;
}
message ReattachExecute {
  optional string session = 1;
  optional User user = 2;
  optional string operation = 3;
  optional string agent = 4;
  optional string after = 5;
  optional string instance = 6;
}
message Batch {
  optional int64 rows = 1;
  optional bytes arrow = 2;
  optional int64 offset = 3;
  optional int64 chunk = 4;
  optional int64 chunks = 5;
}
message ExecuteAnswer {
  optional Batch batch = 2;
  optional string id = 13;
  optional Nothing complete = 14;
  optional string instance = 15;
}

message ReleaseExecute {
  optional string session = 1;
  optional User user = 2;
  optional string operation = 3;
  optional string agent = 4;
  optional Nothing all = 5;
  optional string instance = 7;
}
message Interrupt {
  optional string session = 1;
  optional User user = 2;
  optional string agent = 3;
  optional int32 by = 4;
  optional string operation = 6;
  optional string instance = 7;
}
message InterruptAnswer { repeated string operations = 2; }
message ReleaseSession { optional string session = 1; optional User user = 2; optional string agent = 3; }

message Pairs { repeated Pair pairs = 1; }
message Change { optional Pairs set = 1; }
message Config {
  optional string session = 1;
  optional User user = 2;
  optional Change change = 3;
  optional string agent = 4;
  optional string instance = 8;
}

message AnalyzePlan {
  optional string session = 1;
  optional User user = 2;
  optional string agent = 3;
  optional Nothing version = 10;
}
message Version { optional string text = 1; }
message AnalyzeAnswer { optional Version version = 8; optional string instance = 15; }
`;

/** The message with which each method answers. */
export const ANSWERS = {
  ExecutePlan: "ExecuteAnswer",
  ReattachExecute: "ExecuteAnswer",
  ReleaseExecute: "Nothing",
  Interrupt: "InterruptAnswer",
  ReleaseSession: "Nothing",
  Config: "Nothing",
  AnalyzePlan: "AnalyzeAnswer",
} as const;

export type Method = keyof typeof ANSWERS;

/** The value of `Interrupt.by` that picks one operation. */
export const BY_OPERATION = 3;

/** Says whose request it is. `instance` is the server's own id for the session, which changes if that is made anew. */
export interface Caller {
  readonly session: string;
  readonly user: { readonly id: string };
  readonly agent: string;
  readonly instance?: string;
}

/** Some rows in Arrow's format. A large batch comes in several chunks. */
export interface Batch {
  readonly rows?: number;
  readonly arrow?: Uint8Array;
  /** The number of rows before it. */
  readonly offset?: number;
  readonly chunk?: number;
  readonly chunks?: number;
}

export interface ExecuteAnswer {
  readonly id?: string;
  readonly instance?: string;
  readonly batch?: Batch;
  /** Set in the last answer. */
  readonly complete?: object;
}

export interface InterruptAnswer {
  readonly operations?: readonly string[];
}

export interface AnalyzeAnswer {
  readonly version?: { readonly text?: string };
  readonly instance?: string;
}
