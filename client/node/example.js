// A relprop client: a unary call, a stream, a deadline and a field error.
//
// Usage: node example.js [HOST:PORT [DEADLINE_S]]

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const [address = "127.0.0.1:50051", deadlineS = "30"] = process.argv.slice(2);
const schema = JSON.parse(readFileSync(new URL("api.json", import.meta.url), "utf8"));
// Without defaults, a field that is zero would read as undefined.
const api = protoLoader.fromJSON(schema, { defaults: true, enums: String });
const { RelativeMotionService } = grpc.loadPackageDefinition(api).relprop.v1;
const service = new RelativeMotionService(address, grpc.credentials.createInsecure());
const withDeadline = () => ({ deadline: Date.now() + 1000 * Number(deadlineS) });

/** Asks for deputies stacked radially, 10 m apart, once a minute. */
function newRequest(eccentricity, deputyCount, timeCount) {
  const rows = Array.from({ length: deputyCount }, (_, k) => [10 * (k + 1), 0, 50, 0, -0.2, 0]);
  return {
    model: "kepler",
    chief: {
      keplerian: { semiMajorAxisM: 7.9e6, eccentricity, inclinationRad: 1.7, trueAnomalyRad: 1 },
    },
    deputies: { coordinates: "COORDINATES_RTN", values: rows.flat() },
    times: { grid: { stepS: 60, count: timeCount } },
  };
}

/** Returns the states [deputy, time, 6], flat. It suits replies up to 4 MiB. */
async function unary(request) {
  const reply = await promisify(service.propagate).call(service, request, withDeadline());
  logWarnings(reply.warnings);
  return Float64Array.from(reply.states.values);
}

/** Returns the same for any size, or throws if any part of it is missing. */
async function stream(request) {
  let header, states;
  let received = 0;
  for await (const chunk of service.propagateStream({ request }, withDeadline())) {
    if (chunk.chunkIndex !== received) {
      throw new Error(`incomplete stream: chunk ${received} is missing`);
    }
    if (received === 0) {
      header = chunk.header;
      logWarnings(header.warnings);
      states = new Float64Array(header.deputyCount * header.timeCount * 6);
    }
    // A chunk is a rectangle: a few deputies at a run of times.
    const { shape, values } = chunk.states;
    const width = shape[1] * 6;
    for (let row = 0; row < shape[0]; row++) {
      const first = (chunk.deputyOffset + row) * header.timeCount + chunk.timeOffset;
      states.set(values.slice(row * width, (row + 1) * width), first * 6);
    }
    received++;
  }
  if (received !== header?.chunkCount) {
    throw new Error(`incomplete stream: chunk ${received} is missing`);
  }
  return states;
}

/** Lists what a refused request got wrong, from its google.rpc.BadRequest. */
function fieldViolations(error) {
  return (error.metadata?.get("grpc-status-details-bin") ?? [])
    .flatMap((trailer) => api["google.rpc.Status"].deserialize(trailer).details)
    .filter((detail) => detail.type_url.endsWith("/google.rpc.BadRequest"))
    .flatMap((detail) => api["google.rpc.BadRequest"].deserialize(detail.value).fieldViolations);
}

function logWarnings(warnings) {
  for (const { code, message } of warnings) console.error(`warning: ${code}: ${message}`);
}

function show(call, states) {
  const digest = createHash("sha256").update(states).digest("hex");
  const last = states.slice(-6).join(", ");
  console.log(`${call}: ${states.length / 6} states, sha256 ${digest}, last [${last}]`);
}

try {
  show("unary", await unary(newRequest(0.1, 2, 100)));
  show("stream", await stream(newRequest(0.1, 40, 5000)));
  await unary(newRequest(1.5, 1, 1)).catch((error) => {
    const violations = fieldViolations(error);
    if (violations.length === 0) throw error;
    for (const { field, description } of violations) {
      console.log(`refused: ${field}: ${description}`);
    }
  });
} finally {
  service.close();
}
