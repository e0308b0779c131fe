// Prints a query's rows as JSON: node query.js planproof.proto HOST:PORT "SELECT ..."
const fs = require("node:fs");
const grpc = require("@grpc/grpc-js");
const { loadSync } = require("@grpc/proto-loader");

const [proto, address, sql] = process.argv.slice(2);
const { PLANPROOF_TLS_CA, PLANPROOF_READ_TOKEN } = process.env;
const { PlanProof } = grpc.loadPackageDefinition(loadSync(proto, { longs: Number, enums: String, defaults: true })).planproof.v1;
const client = new PlanProof(address, PLANPROOF_TLS_CA ? grpc.credentials.createSsl(fs.readFileSync(PLANPROOF_TLS_CA)) : grpc.credentials.createInsecure());
const metadata = new grpc.Metadata();
if (PLANPROOF_READ_TOKEN) metadata.set("authorization", `Bearer ${PLANPROOF_READ_TOKEN}`);

// A column holds only the values that are not NULL. Moments are microseconds on the plant's wall clock.
function cells({ type, nulls, texts, numbers, integers }, rowCount) {
  const moment = (microseconds) => new Date(microseconds / 1000).toISOString().slice(0, 19);
  const values = [...texts, ...numbers, ...(type === "COLUMN_TYPE_MOMENT" ? integers.map(moment) : integers)].values();
  return Array.from({ length: rowCount }, (_, row) => (nulls[row] ? null : (values.next().value ?? null)));
}

client
  .Query({ sql }, metadata, { deadline: Date.now() + 60_000 })
  .on("data", ({ rows }) => {
    const columns = rows?.columns.map((column) => [column.name, cells(column, rows.rowCount)]);
    for (let row = 0; row < rows?.rowCount; row++) console.log(JSON.stringify(Object.fromEntries(columns.map(([name, values]) => [name, values[row]]))));
  })
  .on("error", (error) => {
    console.error(error.details);
    process.exitCode = 1;
  });
