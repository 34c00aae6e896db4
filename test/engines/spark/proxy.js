// Stands between a client and a Spark on this machine, sees each call, and can change or break its answers.
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protobuf from "protobufjs";
import { ANSWERS, MESSAGES, SERVICE } from "../../../dist/esm/runtime/clients/spark/messages.js";

const messages = protobuf.parse(MESSAGES).root;
const LIMITS = { "grpc.max_receive_message_length": -1 };
const same = (bytes) => bytes;

const decode = (name, bytes) =>
  messages.lookupType(name).toObject(messages.lookupType(name).decode(bytes), { longs: Number });
const encode = (name, message) => messages.lookupType(name).encode(message).finish();

/**
 * `calls` lists what came, as `{ method, request, headers }`. `refuse` gets each call, and may give a status to answer
 * with. `alter` gets each answer and its call, and gives the answers to send in its place, "end" to end the call as if
 * all were well, or a status.
 */
export async function startProxy(url, tls) {
  const spark = new grpc.Client(new URL(url).host, grpc.credentials.createInsecure(), LIMITS);
  const server = new grpc.Server(LIMITS);
  const proxy = { calls: [], refuse: undefined, alter: undefined };

  function pass(method, client) {
    const call = { method, request: decode(method, client.request), headers: client.metadata.getMap() };
    proxy.calls.push(call);
    const refusal = proxy.refuse?.(call);
    if (refusal) return client.emit("error", refusal);
    const answers = spark.makeServerStreamRequest(SERVICE + method, same, same, client.request);
    client.on("cancelled", () => answers.cancel());
    // Cancelling makes an error, which comes after the loop has ended.
    answers.on("error", () => {});
    async function forward() {
      for await (const bytes of answers) {
        const altered = proxy.alter?.(decode(ANSWERS[method], bytes), call);
        if (altered === "end") break;
        if (altered?.code) throw altered;
        for (const each of altered?.map((answer) => encode(ANSWERS[method], answer)) ?? [bytes]) client.write(each);
      }
      client.end();
    }
    forward().catch((status) => client.emit("error", status));
  }

  // On the wire, a call with one answer is a stream of one.
  for (const method of Object.keys(ANSWERS)) {
    server.register(SERVICE + method, (client) => pass(method, client), same, same, "serverStream");
  }
  const credentials = tls
    ? grpc.ServerCredentials.createSsl(null, [{ private_key: tls.key, cert_chain: tls.certificate }])
    : grpc.ServerCredentials.createInsecure();
  const port = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", credentials);

  return Object.assign(proxy, {
    port,
    url: url.replace(/:\d+/, `:${port}`),
    callsOf: (method) => proxy.calls.filter((call) => call.method === method),
    /** Ends the client's session. With `silently`, the server forgets it, as it does when it is restarted. */
    loseSession({ silently }) {
      const { session, user } = proxy.callsOf("ExecutePlan").at(-1).request;
      const allowReconnect = Buffer.from([4 << 3, Number(silently)]);
      const request = Buffer.concat([encode("ReleaseSession", { session, user }), allowReconnect]);
      return promisify(spark.makeUnaryRequest.bind(spark))(`${SERVICE}ReleaseSession`, same, same, request);
    },
    close() {
      server.forceShutdown();
      spark.close();
    },
  });
}
