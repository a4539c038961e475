import { messageOf } from "../../../app/failure";
import { figure } from "../../../app/words";
import { type ByteReader, withBytes } from "../bytes";
import type { Described, FileColumn } from "../format";
import { cellText, jsonText } from "../json/value";
import { columnOfForm } from "../leaves";
import { type Container, blocksOf, damagedAvro, readContainer } from "./container";
import { Block } from "./plain-types";
import { type Field, compileSchema, readMember } from "./schema";

const CAPTURE = "Microsoft.ServiceBus.Messaging.EventData";
/** Event Hubs writes the time of an event as `12/9/2022 4:51:25 PM`. */
const ENQUEUED = { kind: "detect", habits: { pattern: "%m/%d/%Y", zone: "UTC" } } as const;

/** Only a record of nulls alone takes no bytes. */
const MOST_EMPTY_RECORDS = 100_000;

function schemaOf({ schema }: Container) {
  try {
    return compileSchema(JSON.parse(schema));
  } catch (error) {
    throw damagedAvro(error instanceof RangeError ? error.message : "its schema is not JSON");
  }
}

export async function describeAvro(start: ByteReader): Promise<Described> {
  const container = await readContainer(start);
  const type = schemaOf(container);
  const fields: readonly Field[] = type.fields ?? [{ name: "value", type }];
  const columns = fields.map(({ name, type: form }): FileColumn => {
    const column = columnOfForm(name, form);
    const enqueued = type.type === CAPTURE && name === "EnqueuedTimeUtc" && form.kind === "text";
    return enqueued ? { ...column, ...ENQUEUED } : column;
  });

  return {
    columns,
    dialect: { format: "avro" },
    summary: container.codec === "null" ? "Avro" : `Avro with ${container.codec}`,
    notices: [],
    read: (file, wanted, sink) =>
      withBytes(file.read(), async (bytes) => {
        const places = wanted.map(({ name }) => fields.findIndex((field) => field.name === name));
        const header = await readContainer(bytes);
        if (header.schema !== container.schema) throw damagedAvro("it changed while it was read");
        let number = 0;
        const next = (block: Block) => {
          try {
            block.flaw = undefined;
            return fields.map((field) => readMember(field.type, block));
          } catch (error) {
            throw damagedAvro(`in record ${figure(number)}, ${messageOf(error)}`);
          }
        };
        for await (const { count, data } of blocksOf(bytes, header)) {
          const block = new Block(data);
          if (count > Math.max(data.length, MOST_EMPTY_RECORDS))
            throw damagedAvro("a block claims more records than it can hold");
          for (const last = number + count; number < last;) {
            number++;
            const values = next(block);
            if (block.flaw) sink.malformed(block.flaw, jsonText(values), number);
            else
              sink.row(
                places.map((place, i) => cellText(values[place], wanted[i]?.kind === "json")),
                number,
              );
          }
          if (block.left > 0)
            throw damagedAvro(`bytes are left over after record ${figure(number)}`);
          sink.advance();
        }
      }),
  };
}
