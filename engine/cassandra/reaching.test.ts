import { expect, test } from "vitest";
import { identityCheck } from "./reaching";

const check = identityCheck([{ host: "db1.example.com", address: "10.0.0.1" }]);
const accepts = (address, subjectaltname) => !check(address, { subject: {}, subjectaltname });

test("a node that the connection names must carry that name, and not only its address", () => {
  expect(accepts("10.0.0.1", "DNS:db1.example.com")).toBe(true);
  expect(accepts("10.0.0.1", "IP Address:10.0.0.1")).toBe(false);
});

test("a node that the cluster tells of may carry its address or a name of the connection", () => {
  expect(accepts("10.0.0.2", "IP Address:10.0.0.2")).toBe(true);
  expect(accepts("10.0.0.2", "DNS:*.example.com")).toBe(true);
  expect(accepts("10.0.0.2", "DNS:other.example.org, IP Address:10.0.0.3")).toBe(false);
});
