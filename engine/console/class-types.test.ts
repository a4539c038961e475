import { expect, test } from "vitest";
import { structureOfClass } from "./class-types";

const inFull = (name) => name.replace(/\b[A-Z]\w*Type\b/g, "org.apache.cassandra.db.marshal.$&");
const of = (type) => ({ kind: "scalar", type });

test.each([
  ["DurationType", of("duration")],
  ["com.example.OwnKind", of("blob")],
  ["VectorType(FloatType , 3)", { kind: "vector", element: of("float"), size: 3 }],
  [
    "VectorType(FrozenType(MapType(UTF8Type,IntegerType)) , 2)",
    { element: { kind: "map", key: of("text"), value: of("varint") }, size: 2 },
  ],
  [
    "UserType(ks,706f696e74,78:Int32Type,c3a9:ListType(TimeUUIDType))",
    {
      kind: "record",
      name: "point",
      fields: [
        { name: "x", structure: of("int") },
        { name: "é", structure: { kind: "list", element: of("timeuuid") } },
      ],
    },
  ],
])("the class %s is read as its CQL type", (name, structure) => {
  expect(structureOfClass(inFull(name))).toMatchObject(structure);
});
