// One HTTP/2 connection, and the calls of gRPC on it.
import type { ClientReadableStream, Metadata, ServiceError } from "@grpc/grpc-js";
import { TidychainError } from "../../contract/errors.js";
import { onAbort } from "../../sessions/deadlines.js";
import { ANSWERS, type Method, SERVICE } from "./messages.js";
import type { Packages } from "./packages.js";
import type { Address } from "./url.js";

export interface Channel {
  call<Answer>(method: Method, request: object, signal?: AbortSignal): Promise<Answer>;
  /** The server sends no faster than the answers are taken. */
  stream<Answer>(method: Method, request: object, signal?: AbortSignal): AsyncGenerator<Answer, void>;
  close(): void;
}

type CallArguments<Answer> = [
  path: string,
  encode: (request: object) => Buffer,
  decode: (bytes: Buffer) => Answer,
  request: object,
  headers: Metadata,
];

const OPTIONS = {
  // A row may be of any size.
  "grpc.max_receive_message_length": -1,
  // gRPC must not send a write again by itself.
  "grpc.enable_retries": 0,
  // Channels would otherwise share their connections, dead ones too.
  "grpc.use_local_subchannel_pool": 1,
  "grpc.service_config_disable_resolution": 1,
  // Finds a dead server during a call. Spark hangs up on a client that asks more often than every five minutes.
  "grpc.keepalive_time_ms": 360_000,
};

const NEVER_SENT = /^(No connection established|Name resolution failed)/;
/** Spark describes each error of its own in this trailer. */
const DETAILS = "grpc-status-details-bin";

export function openChannel({ grpc, messages }: Packages, address: Address): Channel {
  const credentials = address.usesTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
  const client = new grpc.Client(`dns:${address.target}`, credentials, OPTIONS);
  const headers = new grpc.Metadata();
  for (const [name, value] of address.headers) headers.set(name, value);

  function argumentsOf<Answer>(method: Method, request: object): CallArguments<Answer> {
    const sent = messages.lookupType(method);
    const received = messages.lookupType(ANSWERS[method]);
    const encode = (message: object): Buffer => sent.encode(message).finish() as Buffer;
    const decode = (bytes: Buffer): Answer => received.toObject(received.decode(bytes), { longs: Number }) as Answer;
    return [SERVICE + method, encode, decode, request, headers.clone()];
  }

  /** The network's faults get their codes here. An error of Spark's own is left for the engine. */
  function faultOf({ code, details, message, metadata }: ServiceError): Error {
    const { status } = grpc;
    const told = address.secrets.reduce((text, secret) => hide(text, secret), details ?? message);
    if (code === status.INTERNAL && metadata?.get(DETAILS).length) return new Error(told);
    const cause = told.replace(/\.? *Resolution note: *$/, "").replace(/[.\s]+$/, "");
    const fault = (kind: "CONNECTION_FAILED" | "CONNECTION_LOST", text: string): Error =>
      Object.assign(new TidychainError(kind, text), { engineCode: status[code] });
    const refused = (advice: string): Error =>
      fault("CONNECTION_FAILED", `Cannot connect to Spark: ${cause}. ${advice}`);

    if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED) return refused("Check the URL's token.");
    if (code === status.UNIMPLEMENTED) return refused("What answered is no Spark Connect server.");
    if (code === status.UNAVAILABLE && NEVER_SENT.test(cause)) {
      return refused("Check the URL and its use_ssl, and that the server is up.");
    }
    if (code === status.RESOURCE_EXHAUSTED && /exceeds maximum size/.test(cause)) {
      const advice = "Send fewer values at a time, or raise the server's spark.connect.grpc.maxInboundMessageSize.";
      return new TidychainError("DATABASE", `The statement and its values are too large: ${cause}. ${advice}`);
    }
    return fault("CONNECTION_LOST", `The connection to Spark was lost: ${cause}.`);
  }

  function call<Answer>(method: Method, request: object, signal?: AbortSignal): Promise<Answer> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const pending = client.makeUnaryRequest(...argumentsOf<Answer>(method, request), (error, answer) => {
        stopListening();
        if (error) reject(signal?.reason ?? faultOf(error));
        else resolve(answer!);
      });
      const stopListening = onAbort(signal, () => pending.cancel());
    });
  }

  async function* stream<Answer>(method: Method, request: object, signal?: AbortSignal): AsyncGenerator<Answer, void> {
    signal?.throwIfAborted();
    const answers: ClientReadableStream<Answer> = client.makeServerStreamRequest(
      ...argumentsOf<Answer>(method, request),
    );
    // Cancelling makes an error, which may come after the reader has left.
    answers.on("error", () => {});
    const stopListening = onAbort(signal, () => answers.cancel());
    try {
      yield* answers;
    } catch (error) {
      throw signal?.reason ?? faultOf(error as ServiceError);
    } finally {
      stopListening();
      answers.cancel();
    }
  }

  return { call, stream, close: () => client.close() };
}

/** A short value, such as a header's "1", is hidden only where it stands by itself. */
function hide(text: string, secret: string): string {
  if (secret.length >= 6) return text.replaceAll(secret, "…");
  return text.replace(/[^\s"']+/g, (word) => (word === secret ? "…" : word));
}
